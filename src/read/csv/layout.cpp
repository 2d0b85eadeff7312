#include "read/csv/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "read/input/text.hpp"

namespace radarcal::io::csv {
namespace {

class LayoutChooser {
 public:
  LayoutChooser(const Table& table, const InputOptions& options)
      : table_(table), options_(options), finder_(table.names, options, table.where) {}

  Layout radar() {
    if (has_position() || has(Role::range) || has(Role::azimuth) || !has(Role::vx)) {
      detections();
    } else {
      layout_.kind = Kind::velocities;
      take({Role::vx, Role::vy}, {Role::vz, Role::cov_xx, Role::cov_xy, Role::cov_yy, Role::inliers,
                                  Role::cov_xz, Role::cov_yz, Role::cov_zz, Role::tracked});
    }
    layout_.sensor = finder_.find(Role::sensor);
    if (layout_.sensor && has_no_names(*layout_.sensor)) layout_.sensor.reset();
    return with_clock();
  }

  Layout yaw_rate() {
    layout_.kind = Kind::yaw_rate;
    if (!has(Role::yaw_rate) && !is_chosen(Role::yaw_rate))
      throw NothingToRead(finder_.explain_missing(Role::yaw_rate));
    take({Role::yaw_rate}, {Role::speed});
    return with_clock();
  }

  Layout poses() {
    if (table_.holds_matrices) return matrices();
    const bool has_quaternion = !is_chosen(Role::yaw) && has_values(Role::qw);
    const bool is_geodetic = is_chosen(Role::latitude) || is_chosen(Role::longitude) ||
                             (!has_position() && has(Role::latitude) && has(Role::longitude));
    const Role east = is_geodetic ? Role::longitude : Role::x;
    const Role north = is_geodetic ? Role::latitude : Role::y;
    const Role up = !is_chosen(Role::altitude) && (is_chosen(Role::z) || !has(Role::altitude) ||
                                                   (has(Role::z) && !is_geodetic))
                        ? Role::z
                        : Role::altitude;
    expect({east, north});
    if (!has_quaternion && !has(Role::yaw) && !is_chosen(Role::yaw)) {
      if (has(Role::qx)) expect({Role::qw});
      throw NothingToRead(fmt::format(
          "{}: has positions but no attitude: no yaw, heading or qx,qy,qz,qw is among {}. Poses "
          "need both; if the heading has another name, pass --column yaw=NAME",
          table_.where, listed(table_.names)));
    }
    expect({has_quaternion ? up : east, has(Role::frame) ? Role::frame : Role::t});
    layout_.kind = has_quaternion ? Kind::quaternions : Kind::poses;
    if (has_quaternion) {
      take({east, north, up, Role::qx, Role::qy, Role::qz, Role::qw}, {});
      return with_clock();
    }
    take({east, north, Role::yaw}, {});
    if (has_values(up) && has_values(Role::roll) && has_values(Role::pitch)) {
      take({up, Role::roll, Role::pitch}, {});
    } else {
      layout_.drops_tilt = has_values(Role::roll) || has_values(Role::pitch);
    }
    return with_clock();
  }

  Layout matrices() {
    layout_.kind = Kind::matrices;
    const std::size_t first = table_.names.size() - kMostValues;
    for (std::size_t i = 0; i < kMostValues; ++i) {
      layout_.values.at(i) = Column{Role::x, {.index = first + i, .name = table_.names[first + i]}};
    }
    return first == 0 ? layout_ : with_clock();
  }

  Layout imu() {
    layout_.kind = Kind::imu;
    expect({Role::wx, Role::wy, Role::wz, Role::ax, Role::ay, Role::az});
    take({Role::wx, Role::wy, Role::wz, Role::ax, Role::ay, Role::az}, {});
    return with_clock();
  }

  Layout mounts() {
    layout_.kind = Kind::mounts;
    const bool has_quaternion = has(Role::qx) || has(Role::qy) || has(Role::qz) || has(Role::qw);
    const bool has_yaw = has(Role::yaw) || has_quaternion;
    const bool is_whole = has_position() && has_yaw;
    const bool is_part =
        !has(Role::t) && (has_position() || has_yaw || has(Role::pitch) || has(Role::roll));
    if (!has(Role::name) || !(is_whole || is_part)) {
      throw NothingToRead(fmt::format("{}: has the columns {}, but mounts need name,x,y,yaw_deg",
                                      table_.where, listed(table_.names)));
    }
    layout_.sensor = need(Role::name);
    take({}, {Role::x, Role::y, Role::yaw, Role::z, Role::roll, Role::pitch});
    if (has_quaternion && !(has(Role::yaw) && has(Role::roll) && has(Role::pitch))) {
      for (const Role role : {Role::qx, Role::qy, Role::qz, Role::qw}) need(role);
      take({}, {Role::qx, Role::qy, Role::qz, Role::qw});
    }
    return layout_;
  }

  /// Columns that only a radar's file has, so that a fault in it must not be passed over.
  bool is_surely_radar() const {
    const bool has_compensated =
        std::any_of(table_.names.begin(), table_.names.end(), is_compensated);
    return (has(Role::range) && has(Role::azimuth)) || has_plain_doppler() ||
           (has_position() && has_compensated);
  }

  /// What else the table holds, and where that belongs.
  std::optional<std::string> other_content() const {
    if (is_surely_radar()) return std::nullopt;
    if (has(Role::wx) && has(Role::ax)) return "an IMU, and no radar; pass it with --imu";
    if (has(Role::latitude) && has(Role::longitude) && has(Role::t))
      return "poses, and no radar; pass it with --poses";
    if (has_position() && (has(Role::yaw) || has(Role::qw))) {
      if (has(Role::t)) return "poses, and no radar; pass it with --poses";
      return "mounts, and no radar; pass it with --nominal";
    }
    if (has(Role::yaw_rate)) return "a yaw rate, and no radar; pass it with --yaw-rate";
    return std::nullopt;
  }

  /// A log of the vehicle's own state has one row per stamp, with positions and speeds too.
  bool could_be_odometry() const {
    if (is_surely_radar()) return false;
    const bool is_fused_motion =
        std::count(table_.names.begin(), table_.names.end(), "omega_gamma") > 0;
    if (has(Role::yaw_rate) || has(Role::yaw) || has(Role::qw) || is_fused_motion) return true;
    const std::optional<std::size_t> stamp = finder_.locate(Role::t);
    if (!has_position() || !stamp || has(Role::frame)) return false;
    std::set<std::string> stamps;
    for (const Cells& row : table_.sample) stamps.insert(row[*stamp]);
    return stamps.size() == table_.sample.size();
  }

  bool lacks_only_a_clock() const {
    const bool has_points = has_position() || (has(Role::range) && has(Role::azimuth));
    return has_points && (has(Role::doppler) || has(Role::vx)) && !other_content() &&
           !has(Role::t) && !is_chosen(Role::t) && !has(Role::frame) && !is_chosen(Role::frame);
  }

  bool has_position() const { return has(Role::x) && has(Role::y); }
  bool has(Role role) const { return finder_.locate(role).has_value(); }

 private:
  bool is_chosen(Role role) const { return options_.columns.contains(role_name(role)); }

  bool has_plain_doppler() const {
    const std::optional<std::size_t> index = finder_.locate(Role::doppler);
    return index && (is_chosen(Role::doppler) || !is_vague_doppler(table_.names[*index]));
  }

  bool is_blank(const Field& field) const {
    return !table_.sample.empty() &&
           std::all_of(table_.sample.begin(), table_.sample.end(), [&](const Cells& row) {
             return std::isnan(parse_number(row[field.index], table_.decimal_mark).value_or(0));
           });
  }

  /// Words such as "null" say that there is no number, but are names like any other.
  bool has_no_names(const Field& field) const {
    return !table_.sample.empty() &&
           std::all_of(table_.sample.begin(), table_.sample.end(),
                       [&](const Cells& row) { return row[field.index].empty(); });
  }

  bool has_values(Role role) const {
    const std::optional<Field> field = finder_.find(role);
    return field && !is_blank(*field);
  }

  void expect(std::initializer_list<Role> roles) const {
    for (const Role role : roles) {
      if (!has(role) && !is_chosen(role)) throw NothingToRead(finder_.explain_missing(role));
    }
  }

  Field need(Role role) const {
    const std::optional<Field> field = finder_.find(role);
    if (!field) throw InputError(finder_.explain_missing(role));
    return *field;
  }

  void take(std::initializer_list<Role> required, std::initializer_list<Role> optional) {
    for (const Role role : required) layout_.values.at(taken_++) = Column{role, need(role)};
    for (const Role role : optional) {
      const std::optional<Field> field = finder_.find(role);
      if (field) layout_.values.at(taken_) = Column{role, *field, false};
      ++taken_;
    }
  }

  /// A 2D radar's file may have the column all the same, and leave it empty.
  void take_height(std::initializer_list<Role> choices) {
    for (const Role role : choices) {
      const std::optional<Field> field = finder_.find(role);
      if (!field || is_blank(*field)) continue;
      layout_.values.at(taken_) = Column{role, *field};
      break;
    }
    ++taken_;
  }

  void detections() {
    if (prefers_polar()) {
      layout_.kind = Kind::polar;
      take({Role::range, Role::azimuth}, {});
      take_height({Role::elevation, Role::z});
      take({Role::doppler}, {});
      return;
    }
    layout_.kind = Kind::cartesian;
    take({Role::x, Role::y}, {});
    take_height({Role::z});
    // Beside its components, a "speed" is their magnitude.
    if (has(Role::vx) && has(Role::vy) && !has_plain_doppler() && !is_chosen(Role::doppler)) {
      take({Role::vx, Role::vy}, {Role::vz});
    } else {
      take({Role::doppler}, {});
    }
  }

  /// Where both are given, x and y need no guess at the angle's unit and sign, but they may have
  /// been moved into the vehicle's frame, which the range shows.
  bool prefers_polar() const {
    if (is_chosen(Role::range) || is_chosen(Role::azimuth)) return true;
    if (is_chosen(Role::x) || is_chosen(Role::y)) return false;
    if (!has_position())
      return has(Role::range) || has(Role::azimuth) || !(has(Role::x) || has(Role::y));
    if (!has(Role::range) || !has(Role::azimuth)) return false;
    const std::vector<double> x = in_si(Role::x);
    const std::vector<double> y = in_si(Role::y);
    const std::vector<double> z = in_si(Role::z);
    const std::vector<double> range = in_si(Role::range);
    std::size_t moved = 0;
    for (std::size_t i = 0; i < range.size(); ++i) {
      constexpr double kRounding = 0.15;  // m
      const bool agrees = std::abs(std::hypot(x[i], y[i]) - range[i]) < kRounding ||
                          std::abs(std::hypot(x[i], y[i], z[i]) - range[i]) < kRounding;
      if (range[i] > 0 && !agrees) ++moved;
    }
    return 10 * moved > range.size();
  }

  std::vector<double> in_si(Role role) const {
    const std::optional<Field> field = finder_.find(role);
    if (!field) return std::vector<double>(table_.sample.size());
    std::vector<double> values = table_.sampled(*field);
    for (double& value : values) value *= field->factor;
    return values;
  }

  Layout with_clock() {
    if (table_.file_stamps) return layout_;
    layout_.stamp = finder_.find(Role::t);
    layout_.frame = finder_.find(Role::frame);
    if (!layout_.stamp && !layout_.frame) throw InputError(finder_.explain_missing(Role::t));
    if (layout_.stamp) layout_.nanoseconds = nanoseconds_beside(*layout_.stamp);
    return layout_;
  }

  /// ROS splits a stamp into `sec` and `nanosec`, or `secs` and `nsecs`.
  std::optional<Field> nanoseconds_beside(const Field& stamp) const {
    const std::string name = lower_case(stamp.name);
    if (!name.ends_with("sec") && !name.ends_with("secs")) return std::nullopt;
    const std::string prefix = name.substr(0, name.rfind("sec"));
    for (std::size_t i = 0; i < table_.names.size(); ++i) {
      const std::string other = lower_case(table_.names[i]);
      if (other == prefix + "nanosec" || other == prefix + "nsec" || other == prefix + "nsecs") {
        return Field{.index = i, .name = table_.names[i], .unit = "ns", .factor = 1e-9};
      }
    }
    return std::nullopt;
  }

  const Table& table_;
  const InputOptions& options_;
  FieldFinder finder_;
  Layout layout_;
  std::size_t taken_ = 0;
};

/// What an INS's columns are, where their names would mean something else in a radar's table.
InputOptions with_ins_columns(const Table& table, InputOptions options) {
  for (const auto& [axis, role] : {std::pair{"x", Role::longitude}, {"y", Role::latitude}}) {
    const auto chosen = options.columns.find(axis);
    if (chosen == options.columns.end() || !FieldFinder({chosen->second}, {}, {}).locate(role))
      continue;
    options.columns[role_name(role)] = chosen->second;
    options.columns.erase(chosen);
  }
  const FieldFinder finder(table.names, options, table.where);
  if (options.columns.contains("yaw") || finder.locate(Role::yaw) || finder.locate(Role::qw))
    return options;
  const std::optional<std::size_t> azimuth = finder.locate(Role::azimuth);
  if (azimuth && !finder.locate(Role::range) &&
      lower_case(table.names[*azimuth]).find("azi") != std::string::npos)
    options.columns["yaw"] = table.names[*azimuth];
  return options;
}

Layout radar_layout(LayoutChooser& chooser, const std::string& where, bool in_folder) {
  const std::optional<std::string> other = chooser.other_content();
  const bool holds_velocities = chooser.has(Role::vx) && !chooser.has_position();
  if (other && !holds_velocities) throw NothingToRead(fmt::format("{}: holds {}", where, *other));
  if (in_folder && chooser.could_be_odometry()) {
    throw NothingToRead(
        where + ": looks like the vehicle's own motion; if it is a radar's, pass the file itself");
  }
  try {
    return chooser.radar();
  } catch (const InputError& error) {
    if (chooser.is_surely_radar()) throw;
    throw NothingToRead(error.what());
  }
}

}  // namespace

bool Layout::has(Role role) const {
  return std::any_of(values.begin(), values.end(),
                     [&](const auto& column) { return column && column->role == role; });
}

bool Layout::is_timed_aid() const {
  return (stamp || frame) && kind != Kind::polar && kind != Kind::cartesian &&
         kind != Kind::velocities;
}

std::map<std::string, std::string> Layout::describe() const {
  std::map<std::string, std::string> fields;
  if (stamp) fields["t"] = stamp->describe() + (nanoseconds ? " + " + nanoseconds->describe() : "");
  if (frame) fields["frame"] = frame->describe() + (rate ? fmt::format(" at {:g} Hz", *rate) : "");
  for (const std::optional<Column>& column : values) {
    if (column) fields[role_name(column->role)] = column->field.describe();
  }
  return fields;
}

bool lacks_only_a_clock(const Table& table, const InputOptions& options) {
  return LayoutChooser(table, options).lacks_only_a_clock();
}

Layout choose_layout(const Table& table, Content content, const InputOptions& options,
                     bool in_folder) {
  const InputOptions own = content == Content::poses ? with_ins_columns(table, options) : options;
  LayoutChooser chooser(table, own);
  switch (content) {
    case Content::yaw_rate:
      return chooser.yaw_rate();
    case Content::poses:
      return chooser.poses();
    case Content::imu:
      return chooser.imu();
    case Content::mounts:
      return chooser.mounts();
    case Content::radars:
      break;
  }
  return radar_layout(chooser, table.where, in_folder);
}

}  // namespace radarcal::io::csv
