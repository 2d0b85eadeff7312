#include "write/output/tables.hpp"

#include <fmt/core.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <set>

#include "support/angles.hpp"
#include "support/rotation.hpp"
#include "write/output/escape.hpp"

namespace radarcal::io {
namespace {

/// A spreadsheet would run such a cell. Names like "-45" are harmless, and stay as they are.
bool is_formula(std::string_view text) {
  const bool signed_start = text.starts_with('+') || text.starts_with('-');
  return text.starts_with('=') || text.starts_with('@') ||
         (signed_start && text.find_first_of("(|!") != std::string::npos);
}

/// The reader takes off an apostrophe that stands before one of these characters.
bool looks_guarded(std::string_view text) {
  return text.starts_with('\'') && text.find_first_of("=+-@'", 1) == 1;
}

std::string text_cell(const std::string& name) {
  std::string text = (is_formula(name) || looks_guarded(name) ? "'" : "") + escape(name);
  if (text.find_first_of(",;\"# ") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

/// An unknown number is an empty cell. Twelve digits hide the rounding of a conversion to degrees.
std::string number_cell(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }
std::string degrees_cell(double angle) {
  return std::isnan(angle) ? "" : fmt::format("{:.12g}", degrees(angle));
}

bool has_elevation(const Track& track) { return track.statistics.has_elevation; }
bool is_tracker(const Track& track) {
  return std::ranges::any_of(track.velocities, &EgoVelocity::tracked);
}

/// Several times quicker than a general formatter, which matters for tens of millions of rows.
void append_fixed(std::string& text, double value, int decimals, char separator) {
  constexpr std::array<double, 6> kScales = {1, 1e1, 1e2, 1e3, 1e4, 1e5};
  const double scaled = std::abs(value) * kScales[decimals];
  if (!(scaled < 1e15)) {
    fmt::format_to(std::back_inserter(text), "{}{}", value, separator);
    return;
  }
  std::array<char, 20> digits;
  char* const end = digits.data() + digits.size();
  char* first = end;
  *--first = separator;
  auto rest = static_cast<std::uint64_t>(std::llrint(scaled));
  for (int place = 0; place <= decimals || rest > 0; ++place, rest /= 10) {
    if (place == decimals) *--first = '.';
    *--first = static_cast<char>('0' + rest % 10);
  }
  if (value < 0) *--first = '-';
  text.append(first, static_cast<std::size_t>(end - first));
}

using VelocityRow = std::pair<const Track*, const EgoVelocity*>;

std::vector<VelocityRow> rows_in_time_order(const Drive& drive) {
  std::vector<VelocityRow> rows;
  for (const Track& track : drive.radars) {
    for (const EgoVelocity& velocity : track.velocities) rows.emplace_back(&track, &velocity);
  }
  std::ranges::stable_sort(rows, {}, [](const VelocityRow& row) { return row.second->time; });
  return rows;
}

bool has_several_radars(const Recording& recording) {
  std::set<std::string> names;
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) names.insert(track.name);
  }
  return names.size() > 1;
}

constexpr const char* kVerticalColumns = "vz,cov_xz,cov_yz,cov_zz";

std::string vertical_cells(const EgoVelocity& velocity) {
  return fmt::format("{},{},{},{}", velocity.vz, velocity.cov_xz, velocity.cov_yz, velocity.cov_zz);
}

void extend_last_line(std::string& text, const std::string& cell) {
  text.back() = ',';
  text += cell;
  text += '\n';
}

}  // namespace

std::string velocities_header(bool elevation) {
  std::string text = "t,vx,vy,cov_xx,cov_xy,cov_yy,inliers\n";
  if (elevation) extend_last_line(text, kVerticalColumns);
  return text;
}

void append_row(std::string& text, const EgoVelocity& velocity, bool elevation) {
  fmt::format_to(std::back_inserter(text), "{},{},{},{},{},{},{}\n", velocity.time, velocity.vx,
                 velocity.vy, velocity.cov_xx, velocity.cov_xy, velocity.cov_yy, velocity.inliers);
  if (elevation) extend_last_line(text, vertical_cells(velocity));
}

std::string velocities_csv(const Recording& recording) {
  const bool with_sensor = has_several_radars(recording);
  const bool with_drive = recording.drives.size() > 1;
  const bool with_vz = std::ranges::any_of(recording.drives, [](const Drive& drive) {
    return std::ranges::any_of(drive.radars, has_elevation);
  });
  const bool with_tracked = std::ranges::any_of(recording.drives, [](const Drive& drive) {
    return std::ranges::any_of(drive.radars, is_tracker);
  });
  std::string text = velocities_header();
  if (with_sensor) extend_last_line(text, "sensor");
  if (with_drive) extend_last_line(text, "drive");
  if (with_vz) extend_last_line(text, kVerticalColumns);
  if (with_tracked) extend_last_line(text, "tracked");
  for (std::size_t index = 0; index < recording.drives.size(); ++index) {
    for (const auto& [track, velocity] : rows_in_time_order(recording.drives[index])) {
      append_row(text, *velocity);
      if (with_sensor) extend_last_line(text, text_cell(track->name));
      if (with_drive) extend_last_line(text, std::to_string(index));
      if (with_vz)
        extend_last_line(text, vertical_cells(has_elevation(*track) ? *velocity : EgoVelocity{}));
      if (with_tracked) extend_last_line(text, velocity->tracked ? "1" : "0");
    }
  }
  return text;
}

std::string motion_csv(const Calibration& calibration) {
  std::string text = fmt::format("t,vx,vy,{},cov_xx,cov_xy,cov_yy,cov_xw,cov_yw,cov_ww,drive\n",
                                 calibration.metric ? "yaw_rate" : "omega_gamma");
  for (const Motion& motion : calibration.motion) {
    fmt::format_to(std::back_inserter(text), "{},{},{},{},{},{},{},{},{},{},{}\n", motion.time,
                   motion.vx, motion.vy, motion.yaw_rate, motion.cov_xx, motion.cov_xy,
                   motion.cov_yy, motion.cov_xw, motion.cov_yw, motion.cov_ww, motion.drive);
  }
  return text;
}

std::string yaw_rate_csv(const std::vector<YawRate>& yaw_rates) {
  const bool with_speed = std::any_of(yaw_rates.begin(), yaw_rates.end(),
                                      [](const YawRate& row) { return row.speed.has_value(); });
  std::string text = with_speed ? "t,yaw_rate,speed\n" : "t,yaw_rate\n";
  for (const YawRate& row : yaw_rates) {
    fmt::format_to(std::back_inserter(text), "{},{}\n", row.time, row.yaw_rate);
    if (with_speed) extend_last_line(text, row.speed ? fmt::format("{}", *row.speed) : "");
  }
  return text;
}

std::string poses_csv(const std::vector<Pose>& poses) {
  const bool is_planar = std::ranges::all_of(
      poses, [](const Pose& pose) { return pose.z == 0 && pose.roll == 0 && pose.pitch == 0; });
  std::string text = is_planar ? "t,x,y,yaw\n" : "t,x,y,z,qx,qy,qz,qw\n";
  for (const Pose& pose : poses) {
    fmt::format_to(std::back_inserter(text), "{},{},{},{}\n", pose.time, pose.x, pose.y,
                   is_planar ? pose.yaw : pose.z);
    if (is_planar) continue;
    const Eigen::Quaterniond q(rotation_from_rpy({pose.roll, pose.pitch, pose.yaw}));
    extend_last_line(text, fmt::format("{},{},{},{}", q.x(), q.y(), q.z(), q.w()));
  }
  return text;
}

std::string poses_tum(const std::vector<Pose>& poses) {
  std::string text;
  for (const Pose& pose : poses) {
    const Eigen::Quaterniond q(rotation_from_rpy({pose.roll, pose.pitch, pose.yaw}));
    fmt::format_to(std::back_inserter(text), "{} {} {} {} {} {} {} {}\n", pose.time, pose.x, pose.y,
                   pose.z, q.x(), q.y(), q.z(), q.w());
  }
  return text;
}

std::string imu_csv(const std::vector<ImuSample>& samples) {
  std::string text = "t,wx,wy,wz,ax,ay,az\n";
  for (const ImuSample& row : samples) {
    fmt::format_to(std::back_inserter(text), "{},{},{},{},{},{},{}\n", row.time, row.wx, row.wy,
                   row.wz, row.ax, row.ay, row.az);
  }
  return text;
}

std::string mounts_csv(const std::vector<Mount>& mounts) {
  std::string text = "name,x,y,yaw_deg,z,roll_deg,pitch_deg\n";
  for (const Mount& mount : mounts) {
    text += fmt::format("{},{},{},{},{},{},{}\n", text_cell(mount.name), number_cell(mount.x),
                        number_cell(mount.y), degrees_cell(mount.yaw), number_cell(mount.z),
                        degrees_cell(mount.roll), degrees_cell(mount.pitch));
  }
  return text;
}

std::string detections_header(bool elevation) {
  return elevation ? "t,range,azimuth,elevation,doppler\n" : "t,range,azimuth,doppler\n";
}

void append_rows(std::string& text, const Scan& scan) {
  const std::string time = fmt::format("{:.6f},", scan.time);
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const double x = scan.x[i];
    const double y = scan.y[i];
    const double z = scan.z.empty() ? 0 : scan.z[i];
    text += time;
    append_fixed(text, std::sqrt(x * x + y * y + z * z), 3, ',');
    append_fixed(text, std::atan2(y, x), 5, ',');
    if (!scan.z.empty()) append_fixed(text, std::atan2(z, std::sqrt(x * x + y * y)), 5, ',');
    append_fixed(text, scan.doppler[i], 4, '\n');
  }
}

}  // namespace radarcal::io
