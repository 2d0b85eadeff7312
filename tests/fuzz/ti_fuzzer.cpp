// The input is a recording of a TI demo's UART.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "read/ros/collector.hpp"
#include "read/ti/ti.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  radarcal::testing::Collector sink;
  sink.options.rate = 10;
  std::istringstream bytes(std::string(reinterpret_cast<const char*>(data), size));
  try {
    radarcal::io::read_ti_uart(bytes, "fuzz", sink);
  } catch (const radarcal::InputError&) {
    return 0;  // A refusal is a right answer.
  }
  for (const radarcal::Scan& scan : sink.radars.at("").scans) {
    if (scan.x.empty() || scan.doppler.size() != scan.x.size() || !std::isfinite(scan.x[0]))
      std::abort();
  }
  return 0;
}
