// Tables on their way to NumPy. They cross as bytes, so that the extension does not depend on
// NumPy's version.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "radarcal/calibration.hpp"

namespace radarcal::python {

/// Rows of doubles. The first `add` sets the header.
class Table {
 public:
  /// For velocities, with or without the columns of a 3D radar and of a tracker.
  void expect_velocities(bool elevation, bool tracked = false);

  void add(const Scan& scan);
  void add(const EgoVelocity& velocity);
  void add(const YawRate& yaw_rate);
  void add(const Pose& pose, bool in_space);
  void add(const ImuSample& sample);
  void add(const Motion& motion, bool metric);

  /// The columns' names, separated by commas.
  const std::string& header() const { return header_; }
  std::string_view bytes() const;

 private:
  void expect_header(std::string_view header);
  void add_cells(std::initializer_list<double> cells);

  std::string header_;
  std::vector<double> values_;
};

/// By radar, in the order given.
using Tables = std::vector<std::pair<std::string, Table>>;

Table& table_of(Tables& tables, const std::string& radar);

}  // namespace radarcal::python
