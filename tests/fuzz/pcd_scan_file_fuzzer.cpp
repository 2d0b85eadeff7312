// The input is a scan in JSON; and, after a first line that gives the fields, one of float32
// values.
#include <cstdint>
#include <cstdlib>
#include <string>

#include "read/pcd/scan_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace radarcal;
  const std::string text(reinterpret_cast<const char*>(data), size);
  const std::size_t end = text.find('\n');
  for (const bool is_json : {true, false}) {
    try {
      const io::ScanFile file =
          is_json ? io::scan_from_json(text, "fuzz")
                  : io::scan_from_bin(text.substr(end + 1), text.substr(0, end), "fuzz");
      if (!file.header || file.header->fields.empty()) continue;
      Scan scan;
      io::DetectionFields fields(file.header->field_names(), {}, "fuzz");
      const bool is_whole = io::decode_scan(*file.header, file.content, fields, "fuzz", scan);
      if (!is_whole || scan.x.size() > file.header->points) std::abort();
    } catch (const InputError&) {
      continue;  // A refusal is a right answer.
    }
  }
  return 0;
}
