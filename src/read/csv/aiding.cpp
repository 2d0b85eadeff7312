#include "read/csv/aiding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "read/csv/row_sorter.hpp"
#include "read/csv/units.hpp"
#include "read/input/transform_tree.hpp"
#include "support/angles.hpp"

namespace radarcal::io::csv {
namespace {

namespace fs = std::filesystem;

/// How far a rotation that was printed with two decimals can be from one.
constexpr double kPrintedRotation = 0.05;

[[noreturn]] void refuse(const Table& table, const Row& row, std::string_view fault) {
  throw InputError(fmt::format("{}: {} {}: {}", table.where, table.row_word, row.line, fault));
}

/// Beside the poses, or where KITTI keeps it: sequences/07/times.txt for poses/07.txt.
std::optional<fs::path> times_file_of(const fs::path& poses) {
  const fs::path folder = poses.parent_path();
  for (const fs::path& place : {folder, folder / ".." / "sequences" / poses.stem()}) {
    std::error_code ignored;
    if (fs::is_regular_file(place / "times.txt", ignored)) return place / "times.txt";
  }
  return std::nullopt;
}

std::vector<double> read_times(const std::string& path, std::size_t most) {
  TextReader text({path}, [](std::uint64_t /*bytes*/) {});
  std::vector<double> times;
  for (std::size_t line = 1; times.size() <= most && (!text.lines().empty() || text.extend());
       ++line) {
    Cells cells;
    const std::size_t length = split_row(text.lines(), ';', cells);
    text.consume(length);
    if (length > 0 && is_remark(cells)) continue;
    const char mark = length > 0 && cells[0].find(',') != std::string::npos ? ',' : '.';
    const double time = length > 0 ? parse_stamp(cells[0], mark, 0).value_or(NAN) : NAN;
    if (!std::isfinite(time) || (!times.empty() && time < times.back())) {
      throw InputError(
          fmt::format("{}: line {}: it should hold one time in seconds, later than the one before",
                      path, line));
    }
    times.push_back(time);
  }
  return times;
}

void time_matrices(const Table& table, const InputOptions& options, std::vector<Row>& rows) {
  if (const std::optional<fs::path> file = times_file_of(table.where)) {
    const std::vector<double> times = read_times(*file, rows.size());
    if (times.size() == rows.size()) {
      const double unit = given_factor(Role::t, options).value_or(1);
      for (std::size_t i = 0; i < rows.size(); ++i) rows[i].time = times[i] * unit;
      return;
    }
    if (!options.rate) {
      throw InputError(
          fmt::format("{}: has {} poses, but {} has not as many times; mend it, or pass --rate HZ",
                      table.where, rows.size(), file->string()));
    }
  }
  if (!options.rate) {
    throw InputError(
        table.where +
        ": KITTI's poses have no stamps; put their times.txt beside them, or pass --rate HZ");
  }
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i].time = static_cast<double>(i) / *options.rate;
}

Transform transform_of(const Table& table, Kind kind, const Row& row) {
  if (kind == Kind::quaternions) {
    const Eigen::Quaterniond rotation(&row.values[3]);
    if (std::abs(rotation.norm() - 1) > kPrintedRotation)
      refuse(table, row, "qx, qy, qz and qw do not have length 1; check which columns they are");
    return Eigen::Translation3d(Vector3(row.values.data())) * rotation.normalized();
  }
  const Eigen::Matrix<double, 3, 4, Eigen::RowMajor> matrix(row.values.data());
  const Matrix3 rotation = matrix.leftCols<3>();
  if (!(rotation * rotation.transpose()).isIdentity(kPrintedRotation) ||
      rotation.determinant() < 0) {
    refuse(table, row,
           "these are not the three rows of a rotation and a translation, as in KITTI's poses; add "
           "a header that names the columns");
  }
  return Eigen::Translation3d(Vector3(matrix.col(3))) * Eigen::Quaterniond(rotation).normalized();
}

Pose pose_in(const Table& table, const Layout& layout, const Row& row) {
  if (layout.kind != Kind::poses) return pose_at(row.time, transform_of(table, layout.kind, row));
  const auto& v = row.values;
  const std::optional<Column>& yaw = layout.values[2];
  const double north = yaw && yaw->field.is_compass() ? kPi / 2 : 0;
  return {row.time, v[0], v[1], v[2] + north, v[3], v[4], v[5]};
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
    sink.add(Mount{name, v[0], v[1], v[2], v[3], v[4], v[5]});
  }
}

}  // namespace

void add_aiding(const Table& table, const Layout& layout, const InputOptions& options,
                RowReader& reader, Sink& sink) {
  std::vector<Row> rows;
  RestartDetector restarts;
  for (auto more = reader.next(); !more.empty(); more = reader.next()) {
    restarts.add(more);
    rows.insert(rows.end(), more.begin(), more.end());
  }
  reader.conclude(sink);
  restarts.check(table.where);
  if (layout.kind == Kind::matrices && !layout.stamp && !layout.frame)
    time_matrices(table, options, rows);
  std::sort(rows.begin(), rows.end(), comes_before);
  settle_turns(table, layout, rows, sink);
  if (layout.kind == Kind::mounts) return add_mounts(table, layout, rows, reader.sensors(), sink);
  for (const Row& row : rows) {
    const auto& v = row.values;
    if (layout.kind == Kind::imu) {
      sink.add(ImuSample{row.time, v[0], v[1], v[2], v[3], v[4], v[5]});
    } else if (layout.kind == Kind::yaw_rate) {
      const bool has_speed = layout.values[1] && !std::isnan(v[1]);
      sink.add(YawRate{row.time, v[0], 0, has_speed ? std::optional(v[1]) : std::nullopt});
    } else {
      sink.add(pose_in(table, layout, row));
    }
  }
}

}  // namespace radarcal::io::csv
