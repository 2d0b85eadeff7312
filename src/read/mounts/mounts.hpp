// Nominal mounts from what radarcal wrote, and from Autoware's calibration files.
#pragma once

#include <string>
#include <vector>

#include "read/source.hpp"

namespace radarcal::io {

bool is_json(const std::string& path);
/// From a result.json, in the frame of that result.
void read_result_mounts(const Request& request, Sink& sink);

bool is_yaml(const std::string& path);
/// An Autoware file is composed through a sensors_calibration.yaml that lies beside it.
void read_yaml_mounts(const Request& request, Sink& sink);

struct YamlText {
  std::string where;
  std::string text;
};

struct YamlMounts {
  std::vector<Mount> mounts;
  std::string root = {};  ///< empty if `mounts` has every frame that could be a radar's
};

/// From our export, or from Autoware's files, where a later one overrides. Throws InputError.
YamlMounts mounts_in_yaml(const std::vector<YamlText>& files);

}  // namespace radarcal::io
