// Which fields of a PCD file make a radar's scan.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "read/input/field_names.hpp"
#include "read/pcd/pcd_file.hpp"

namespace radarcal::io {

class PcdLayout {
 public:
  /// Throws NothingToRead for a cloud without positions or without raw velocities.
  PcdLayout(const PcdHeader& header, const InputOptions& options, const std::string& where);

  /// Whether this header has the fields that the layout was made for.
  bool fits(const PcdHeader& header) const;

  /// For RadarInfo::fields.
  std::map<std::string, std::string> describe() const;

  /// Fills all of `scan` but its time with the finite points. False if the file was cut short.
  bool decode(const PcdHeader& header, std::string_view content, const std::string& where,
              Scan& scan) const;

 private:
  std::vector<std::string> names_;
  std::map<Role, Field> fields_;
};

}  // namespace radarcal::io
