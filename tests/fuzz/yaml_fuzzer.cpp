// The input is a YAML file of mounts.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "read/mounts/mounts.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    for (const radarcal::Mount& m :
         radarcal::io::mounts_in_yaml({{"fuzz", {reinterpret_cast<const char*>(data), size}}})) {
      if (std::isinf(m.x + m.y + m.z + m.roll + m.pitch + m.yaw)) std::abort();
    }
  } catch (const radarcal::InputError&) {
    return 0;  // A refusal is a right answer.
  }
  return 0;
}
