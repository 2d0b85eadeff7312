#include "read/csv/poses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "read/csv/units.hpp"
#include "read/input/geodetic.hpp"
#include "support/angles.hpp"

namespace radarcal::io::csv {
namespace {

namespace fs = std::filesystem;

using KittiMatrix = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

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

/// Latitude and longitude are in degrees unless they state a unit.
Vector2 fix_in(const Layout& layout, const Row& row) {
  const auto in_degrees = [&](std::size_t slot) {
    return layout.values.at(slot)->field.unit_stated ? degrees(row.values.at(slot))
                                                     : row.values.at(slot);
  };
  return {in_degrees(1), in_degrees(0)};
}

/// Null for a pose.
const char* fault_of(const Layout& layout, const Row& row) {
  if (layout.has(Role::latitude) && !is_a_fix(fix_in(layout, row).x(), fix_in(layout, row).y()))
    return "these are no latitude and longitude; convert them to decimal degrees";
  if (layout.kind == Kind::quaternions &&
      std::abs(Eigen::Quaterniond(&row.values[3]).norm() - 1) > kPrintedRotation) {
    return "qx, qy, qz and qw do not have length 1; check which columns they are";
  }
  if (layout.kind != Kind::matrices) return nullptr;
  const Matrix3 rotation = KittiMatrix(row.values.data()).leftCols<3>();
  if ((rotation * rotation.transpose()).isIdentity(kPrintedRotation) && rotation.determinant() > 0)
    return nullptr;
  return "these are not the three rows of a rotation and a translation, as in KITTI's poses; add a "
         "header that names the columns";
}

/// Replaces each fix by its place in metres, and returns the east, north and up axes there.
std::vector<Eigen::Quaterniond> place_fixes(const Table& table, const Layout& layout,
                                            std::vector<Row>& rows) {
  const Vector2 first = fix_in(layout, rows.front());
  // Read as degrees, such small values would lie at sea, in the Gulf of Guinea.
  if (!layout.values[1]->field.unit_stated && std::abs(first.x()) < kPi / 2 &&
      std::abs(first.y()) < kPi) {
    throw InputError(table.where +
                     ": its latitude and longitude are so small that they may be radians; pass "
                     "--unit latitude=rad or --unit latitude=deg");
  }
  const std::size_t up = layout.kind == Kind::quaternions ? 2 : 3;
  TangentFrame world;
  std::vector<Eigen::Quaterniond> local_axes;
  local_axes.reserve(rows.size());
  for (Row& row : rows) {
    const Vector2 fix = fix_in(layout, row);
    const Transform axes = world.axes_at(fix.x(), fix.y(), row.values.at(up));
    row.values[0] = axes.translation().x();
    row.values[1] = axes.translation().y();
    row.values.at(up) = axes.translation().z();
    local_axes.emplace_back(axes.linear());
  }
  return local_axes;
}

/// Whether the path climbs where the pitch is negative, and clearly so. It compares the scatter of
/// the angle between the path and the x axis under both signs, which a constant offset leaves
/// alone.
bool climbs_with_negative_pitch(const std::vector<Row>& rows) {
  constexpr double kStride = 5;                                      // m
  std::array<Vector2, 2> sums = {Vector2::Zero(), Vector2::Zero()};  // of angles, and their squares
  double count = 0;
  const Row* from = &rows.front();
  for (const Row& to : rows) {
    const double ahead = (to.values[0] - from->values[0]) * std::cos(to.values[2]) +
                         (to.values[1] - from->values[1]) * std::sin(to.values[2]);
    if (std::abs(ahead) < kStride) continue;
    const double slope = std::atan((to.values[3] - from->values[3]) / ahead);
    const double pitch = (to.values[5] + from->values[5]) / 2;
    sums[0] += Vector2(slope + pitch, std::pow(slope + pitch, 2));
    sums[1] += Vector2(slope - pitch, std::pow(slope - pitch, 2));
    ++count;
    from = &to;
  }
  const auto scatter = [&](const Vector2& sum) { return sum.y() - sum.x() * sum.x() / count; };
  return count >= 10 && 4 * scatter(sums[0]) < scatter(sums[1]);
}

/// Whether roll and pitch are kept. Beside a compass heading they are an aircraft's, whose pitch is
/// positive with the nose up; it is turned to Rz Ry Rx with z up.
bool settle_tilt(const Table& table, const Layout& layout, bool is_compass, std::vector<Row>& rows,
                 Sink& sink) {
  const auto warn = [&](const char* code, const char* text) {
    sink.warn({code, "", fmt::format("{}: {}", table.where, text)});
  };
  if (layout.drops_tilt) {
    warn("tilt_dropped",
         "its roll and pitch are not used, as they serve only together and with a height, so the "
         "poses are level. If it has a height, pass --column z=NAME.");
  }
  if (!layout.has(Role::pitch) || !is_compass) return layout.has(Role::pitch);
  if (climbs_with_negative_pitch(rows)) {
    warn("tilt_dropped",
         "its roll and pitch are not used, so the poses are level. Its pitch is negative uphill, "
         "which is not how an INS counts beside a compass heading, so the sign of its roll is not "
         "known. Give the attitude as qx,qy,qz,qw.");
    return false;
  }
  warn("tilt_assumed",
       "beside a compass heading, pitch was read as positive with the nose up, and roll with the "
       "right side down. The poses have x forward, y left and z up.");
  for (Row& row : rows) row.values[5] = -row.values[5];
  return true;
}

Transform transform_of(Kind kind, const Row& row) {
  const auto& v = row.values;
  if (kind == Kind::poses) return from_rpy({v[0], v[1], v[3]}, {v[4], v[5], v[2]});
  if (kind == Kind::quaternions)
    return Eigen::Translation3d(Vector3(v.data())) * Eigen::Quaterniond(&v[3]).normalized();
  const KittiMatrix matrix(v.data());
  return Eigen::Translation3d(Vector3(matrix.col(3))) *
         Eigen::Quaterniond(Matrix3(matrix.leftCols<3>())).normalized();
}

}  // namespace

void screen_poses(const Table& table, const Layout& layout, const InputOptions& options,
                  RowReader& reader, std::vector<Row>& rows) {
  if (layout.kind == Kind::matrices && !layout.stamp && !layout.frame && !rows.empty())
    time_matrices(table, options, rows);
  std::erase_if(rows, [&](const Row& row) {
    const auto& v = row.values;
    // An INS writes zeros until it has a fix, and until it is aligned.
    if (layout.has(Role::latitude) && v[0] == 0 && v[1] == 0) {
      reader.skip(row, layout.values[1]->field);
    } else if (layout.kind == Kind::quaternions && Eigen::Quaterniond(&v[3]).norm() == 0) {
      reader.skip(row, layout.values[6]->field);
    } else if (const char* fault = fault_of(layout, row)) {
      reader.reject(fmt::format("{}: {} {}: {}", table.where, table.row_word, row.line, fault));
    } else {
      return false;
    }
    return true;
  });
}

void add_poses(const Table& table, const Layout& layout, const InputOptions& options,
               std::vector<Row>& rows, Sink& sink) {
  std::vector<Eigen::Quaterniond> local_axes;
  if (layout.has(Role::latitude)) local_axes = place_fixes(table, layout, rows);
  const bool is_level =
      layout.kind == Kind::poses &&
      !settle_tilt(table, layout, settle_attitudes(table, layout, options, rows, sink), rows, sink);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& v = rows[i].values;
    Pose pose{rows[i].time, v[0], v[1], v[2], v[3], v[4], v[5]};
    if (layout.kind != Kind::poses || !local_axes.empty()) {
      Transform transform = transform_of(layout.kind, rows[i]);
      if (!local_axes.empty()) transform.linear() = local_axes[i] * transform.linear();
      pose = pose_at(rows[i].time, transform);
    }
    sink.add(is_level ? Pose{pose.time, pose.x, pose.y, pose.yaw} : pose);
  }
}

}  // namespace radarcal::io::csv
