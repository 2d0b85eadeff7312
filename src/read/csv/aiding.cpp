#include "read/csv/aiding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/csv/poses.hpp"
#include "read/csv/row_sorter.hpp"
#include "read/csv/units.hpp"
#include "read/input/imu_averager.hpp"
#include "read/input/transform_tree.hpp"

namespace radarcal::io::csv {
namespace {

[[noreturn]] void refuse(const Table& table, const Row& row, std::string_view fault) {
  throw InputError(fmt::format("{}: {} {}: {}", table.where, table.row_word, row.line, fault));
}

/// A quaternion, as tf gives it, is that of the driver's frame. An empty one leaves the angles as
/// their own columns have them, or unknown.
void take_quaternion(const Table& table, const Layout& layout, const Row& row, Mount& mount) {
  const Eigen::Quaterniond rotation(&row.values[6]);
  if (rotation.coeffs().array().isNaN().all()) {
    if (!layout.has(Role::roll)) mount.roll = NAN;
    if (!layout.has(Role::pitch)) mount.pitch = NAN;
    return;
  }
  if (!(std::abs(rotation.norm() - 1) < kPrintedRotation))
    refuse(table, row, "qx, qy, qz and qw do not have length 1; check which columns they are");
  const Vector3 angles = to_rpy(Transform(rotation.normalized()));
  mount.roll = angles.x();
  mount.pitch = angles.y();
  mount.yaw = angles.z();
  mount.driver_axes = true;
}

void add_mounts(const Table& table, const Layout& layout, std::vector<Row>& rows,
                const std::vector<std::string>& names, Sink& sink) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::string& name = names[rows[i].sensor];
    if (rows[i].sensor != i)
      refuse(table, rows[i],
             fmt::format("'{}' has a mount already; remove one of the two", printable(name)));
    auto& v = rows[i].values;
    // Without their columns, x, y and yaw are unknown, whereas the table is one of the plane.
    for (std::size_t slot = 0; slot < 3; ++slot) {
      if (!layout.values.at(slot)) v.at(slot) = NAN;
    }
    Mount mount{name, v[0], v[1], v[2], v[3], v[4], v[5]};
    if (layout.has(Role::qw)) take_quaternion(table, layout, rows[i], mount);
    sink.add(mount);
  }
}

}  // namespace

void add_aiding(const Table& table, const Layout& layout, const InputOptions& options,
                RowReader& reader, Sink& sink) {
  std::vector<Row> rows;
  std::vector<ImuSample> imu;  // in under half the memory of its rows
  ImuAverager averager;
  RestartDetector restarts;
  for (auto more = reader.next(); !more.empty(); more = reader.next()) {
    restarts.add(more);
    for (const Row& row : more) {
      const auto& v = row.values;
      if (layout.kind == Kind::imu) {
        averager.add({row.time, v[0], v[1], v[2], v[3], v[4], v[5]}, imu);
      } else {
        rows.push_back(row);
      }
    }
  }
  const bool holds_poses = layout.kind == Kind::poses || layout.kind == Kind::quaternions ||
                           layout.kind == Kind::matrices;
  if (holds_poses) screen_poses(table, layout, options, reader, rows);
  reader.conclude(sink);
  restarts.check(table.where);
  if (layout.kind == Kind::imu) return sink.add(std::move(imu));
  std::sort(rows.begin(), rows.end(), comes_before);
  if (holds_poses) return add_poses(table, layout, options, rows, sink);
  settle_turns(table, layout, rows, sink);
  if (layout.kind == Kind::mounts) return add_mounts(table, layout, rows, reader.sensors(), sink);
  for (const Row& row : rows) {
    const auto& v = row.values;
    const bool has_speed = layout.values[1] && !std::isnan(v[1]);
    sink.add(YawRate{row.time, v[0], 0, has_speed ? std::optional(v[1]) : std::nullopt});
  }
}

}  // namespace radarcal::io::csv
