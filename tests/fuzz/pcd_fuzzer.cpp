// The input is a PCD file; its first lines also serve as the names of a folder's files.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "read/input/file_stamps.hpp"
#include "read/pcd/scan_file.hpp"

namespace {

using namespace radarcal;

void read_as_file(std::string_view content) {
  io::starts_like_pcd(content);
  const auto header = io::parse_pcd_header(content, "fuzz");
  if (!header) return;
  // The last field too, so that clouds without Doppler reach the decoders.
  io::decode_pcd(*header, content, {0, header->fields.size() - 1}, "fuzz");
  Scan scan;
  io::DetectionFields fields(header->field_names(), {}, "fuzz");
  io::decode_scan(*header, content, fields, "fuzz", scan);
  const std::size_t points = scan.x.size();
  if (points > header->points || scan.y.size() != points || scan.doppler.size() != points ||
      (!scan.z.empty() && scan.z.size() != points)) {
    std::abort();
  }
}

void read_as_names(std::string_view content) {
  constexpr std::size_t kLongestName = 255;
  std::vector<std::string> stems;
  do {
    const std::size_t length = std::min({content.find('\n'), content.size(), kLongestName});
    stems.emplace_back(content.substr(0, length));
    content.remove_prefix(std::min(length + 1, content.size()));
  } while (!content.empty() && stems.size() < 4);
  if (io::stamps_from_names(stems, {}, "fuzz").times.size() != stems.size()) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const auto read : {read_as_file, read_as_names}) {
    try {
      read({reinterpret_cast<const char*>(data), size});
    } catch (const InputError&) {
      continue;  // A refusal is a right answer.
    }
  }
  return 0;
}
