// Tables on their way between NumPy and C++. Arrays cross as bytes, so that the extension does not
// depend on NumPy's version.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "radarcal/calibration.hpp"

namespace radarcal::python {

inline constexpr const char* kVelocityHeader = "t,vx,vy,cov_xx,cov_xy,cov_yy,inliers";

/// Rows of doubles. The first `add` sets the header.
class Table {
 public:
  Table() = default;
  explicit Table(std::string header) : header_(std::move(header)) {}

  void add(const Scan& scan);
  void add(const EgoVelocity& velocity);
  void add(const YawRate& yaw_rate);
  void add(const Pose& pose);
  void add(const Motion& motion, bool metric);

  /// The columns' names, separated by commas.
  const std::string& header() const { return header_; }
  std::string_view bytes() const;

 private:
  void expect_header(std::string_view header);
  void add_row(std::initializer_list<double> row);

  std::string header_;
  std::vector<double> values_;
};

/// `bytes` hold doubles, or else 64-bit integers: the values, or indices into `labels`.
struct Column {
  std::string bytes;
  bool integers = false;
  std::vector<std::string> labels;  ///< ready for CSV
};

/// Numbers read back exactly. The smallest integer, which is NumPy's "not a time", becomes NaN.
std::string csv_rows(const std::vector<Column>& columns);

/// From the bytes of single-precision arrays. `z` may be empty.
Scan make_scan(double time, std::string_view x, std::string_view y, std::string_view z,
               std::string_view doppler);

}  // namespace radarcal::python
