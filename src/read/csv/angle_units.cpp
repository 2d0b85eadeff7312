#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "read/csv/units.hpp"
#include "read/input/text.hpp"
#include "support/angles.hpp"

namespace radarcal::io::csv {
namespace {

constexpr double kFullTurn = 2 * kPi + 0.3;  // with room for noise
constexpr double kQuarterTurn = kPi / 2 + 0.1;

struct Spread {
  double low = 0;
  double high = 0;
  double share_beyond = 0;

  double largest() const { return std::max(-low, high); }
};

Spread spread_of(const std::vector<double>& values, double limit) {
  Spread spread;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    spread.low = std::min(spread.low, value);
    spread.high = std::max(spread.high, value);
    if (std::abs(value) > limit) spread.share_beyond += 1 / static_cast<double>(values.size());
  }
  return spread;
}

std::string degree_unit(const Column& column) {
  return column.role == Role::yaw_rate ? "deg/s" : "deg";
}

[[noreturn]] void refuse(const Table& table, const Column& column, const Spread& spread) {
  throw InputError(fmt::format(
      "{0}: '{1}' states no unit, and its values ({2:g} to {3:g}) may be degrees; pass --unit "
      "{4}={5} or --unit {4}={6}",
      table.where, printable(column.field.name), spread.low, spread.high, role_name(column.role),
      degree_unit(column), column.field.unit));
}

void report(const Table& table, const Column& column, const std::string& unit, const char* reason,
            Sink& sink) {
  sink.warn(
      {"unit_inferred", "",
       fmt::format("{0}: '{1}' was read in {2}, as {3}; --unit {4}={2} confirms it.", table.where,
                   printable(column.field.name), unit, reason, role_name(column.role))});
}

void report_degrees(const Table& table, const Column& column, Sink& sink) {
  report(table, column, degree_unit(column), "its values cannot be radians", sink);
}

/// True if the direction turns out to be in degrees.
bool settle_direction(const Table& table, Column& column, double limit, Sink& sink) {
  constexpr double kMoreThanStrays = 0.05;
  const Spread spread = spread_of(table.sampled(column.field), limit);
  if (spread.share_beyond >= kMoreThanStrays && spread.largest() <= degrees(limit)) {
    report_degrees(table, column, sink);
    column.field.unit = "deg";
    column.field.factor = radians(1);
    return true;
  }
  if (spread.largest() <= limit && spread.high - spread.low > kFullTurn)
    refuse(table, column, spread);
  column.radian_limit = limit;
  return false;
}

void settle_elevation(const Table& table, Column& column, bool azimuth_in_degrees, Sink& sink) {
  constexpr double kNarrowestInDegrees = 0.8;  // No radar's view is as flat as this.
  if (settle_direction(table, column, kQuarterTurn, sink) || !azimuth_in_degrees) return;
  const Spread spread = spread_of(table.sampled(column.field), kQuarterTurn);
  if (spread.largest() > kNarrowestInDegrees) refuse(table, column, spread);
  if (spread.largest() > 0) report(table, column, "rad", "it states no unit", sink);
}

std::vector<double> values_at(const std::vector<Row>& rows, std::size_t slot) {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const Row& row : rows) values.push_back(row.values.at(slot));
  return values;
}

bool yaw_rate_is_in_degrees(const Table& table, const Column& column,
                            const std::vector<Row>& rows) {
  constexpr double kMoreThanSpikes = 0.005;
  constexpr double kBeyondGrip = 30;  // m/s^2 sideways
  const std::vector<double> rates = values_at(rows, 0);
  std::vector<double> accelerations = values_at(rows, 1);
  for (std::size_t i = 0; i < rates.size(); ++i) accelerations[i] *= rates[i];
  if (spread_of(rates, 2 * kPi).share_beyond > kMoreThanSpikes) return true;
  const Spread spread = spread_of(rates, kPi);
  if (spread.share_beyond > kMoreThanSpikes ||
      spread_of(accelerations, kBeyondGrip).share_beyond > kMoreThanSpikes) {
    refuse(table, column, spread);
  }
  return false;
}

/// The mean of exp(2i (yaw - course)), in which forwards and reverse are alike. Its length says how
/// steadily the platform heads along its path, and its angle is twice the offset.
std::complex<double> alignment(const std::vector<Row>& rows, double to_radians) {
  constexpr double kStride = 2;  // m
  std::complex<double> sum;
  double count = 0;
  const Row* from = &rows.front();
  for (const Row& to : rows) {
    const double dx = to.values[0] - from->values[0];
    const double dy = to.values[1] - from->values[1];
    if (std::hypot(dx, dy) < kStride) continue;
    sum += std::polar(1.0, 2 * (to.values[2] * to_radians - std::atan2(dy, dx)));
    ++count;
    from = &to;
  }
  return count >= 10 ? sum / count : 0;
}

double steadiness(const std::vector<Row>& rows, double to_radians) {
  return std::abs(alignment(rows, to_radians));
}

/// Radians may be unwrapped, so size alone does not tell.
bool heading_is_in_degrees(const Table& table, const Column& column, const std::vector<Row>& rows,
                           bool is_geodetic) {
  // A compass heading is told apart later, whatever its unit.
  const double as_radians = std::max(steadiness(rows, 1), steadiness(rows, -1));
  const double as_degrees = std::max(steadiness(rows, radians(1)), steadiness(rows, -radians(1)));
  const Spread spread = spread_of(values_at(rows, 2), kFullTurn);
  // On a straight road, the yaw keeps its offset from the course in any unit.
  const bool is_large = spread.largest() > kFullTurn && as_degrees >= as_radians;
  if (is_large && is_geodetic) return true;
  if (as_radians > 0.7 && !is_large) return false;
  if (spread.largest() <= kFullTurn) {
    // A robot may spin while it goes straight, so the user is asked for the unit.
    if (as_degrees > 0.98 && spread.high - spread.low > kFullTurn) refuse(table, column, spread);
    return false;
  }
  const Row* from = &rows.front();
  for (const Row& to : rows) {
    if (to.time - from->time < 0.5) continue;
    if (std::abs(to.values[2] - from->values[2]) >
        kFullTurn * std::max(1.0, to.time - from->time)) {
      return true;
    }
    from = &to;
  }
  if (as_degrees > 0.9 || std::abs(rows.front().values[2]) > kFullTurn)
    refuse(table, column, spread);
  return false;
}

/// A compass heading grows clockwise, and would mirror every turn.
void refuse_clockwise(const Table& table, const std::vector<Row>& rows, bool in_degrees) {
  if (steadiness(rows, -1) < 0.95 || steadiness(rows, 1) > 0.7) return;
  throw InputError(
      fmt::format("{}: its yaw turns against its path, as a compass heading does. If it grows "
                  "clockwise from north, with x east and y north, pass --unit yaw=compass-{}",
                  table.where, in_degrees ? "deg" : "rad"));
}

/// Where x is east and y is north: whether the heading grows clockwise from north. The sense of the
/// turns shows it, or on a straight road the direction of travel. Empty if neither does.
std::optional<bool> is_compass_heading(const std::vector<Row>& rows) {
  constexpr double kSteady = 0.9;
  constexpr double kNoise = 0.002;     // of the steadiness: a scatter of 2 degrees
  constexpr double kAlongPath = 0.98;  // an offset of 6 degrees
  const std::complex<double> from_east = alignment(rows, 1);
  // A quarter turn, doubled, changes the sign.
  const std::complex<double> from_north = -alignment(rows, -1);
  const auto is_steadier = [&](std::complex<double> a, std::complex<double> b) {
    return std::abs(a) > kSteady && 1 - std::abs(b) > 4 * (1 - std::abs(a)) + kNoise;
  };
  if (is_steadier(from_north, from_east)) return true;
  if (is_steadier(from_east, from_north)) return false;
  if (from_north.real() > kAlongPath && from_east.real() < kSteady) return true;
  if (from_east.real() > kAlongPath && from_north.real() < kSteady) return false;
  return std::nullopt;
}

/// Mounts are read with no options, so the only cure is in the header.
void check_mount_angles(const Table& table, const Layout& layout, const std::vector<Row>& rows) {
  const auto& columns = layout.values;
  const bool any_in_degrees = std::any_of(columns.begin(), columns.end(), [](const auto& column) {
    return column && column->field.unit == "deg";
  });
  for (std::size_t slot = 0; slot < columns.size(); ++slot) {
    const std::optional<Column>& column = columns.at(slot);
    if (!column || column->field.unit != "rad" || column->field.unit_stated) continue;
    const double limit = any_in_degrees                ? 0
                         : column->role == Role::pitch ? kQuarterTurn
                                                       : kFullTurn;
    if (spread_of(values_at(rows, slot), limit).share_beyond == 0) continue;
    throw InputError(fmt::format(
        "{0}: '{1}' states no unit, and its values may be degrees; rename it {2}_deg or {2}_rad",
        table.where, printable(column->field.name), role_name(column->role)));
  }
}

}  // namespace

void settle_directions(const Table& table, Layout& layout, Sink& sink) {
  std::optional<Column>& azimuth = layout.values[1];
  std::optional<Column>& height = layout.values[2];
  if (layout.kind != Kind::polar || !azimuth) return;
  if (!azimuth->field.unit_stated) settle_direction(table, *azimuth, kFullTurn, sink);
  std::complex<double> middle;
  for (const double value : table.sampled(azimuth->field)) {
    if (std::isfinite(value)) middle += std::polar(1.0, value * azimuth->field.factor);
  }
  layout.azimuth_from_boresight = middle.real() > middle.imag();
  if (height && height->role == Role::elevation && !height->field.unit_stated) {
    settle_elevation(table, *height, azimuth->field.unit == "deg", sink);
  }
}

void settle_turns(const Table& table, const Layout& layout, std::vector<Row>& rows, Sink& sink) {
  if (layout.kind == Kind::mounts) {
    check_mount_angles(table, layout, rows);
    return;
  }
  const std::optional<Column>& rate = layout.values[0];
  if (layout.kind != Kind::yaw_rate || !rate || rate->field.unit_stated ||
      !yaw_rate_is_in_degrees(table, *rate, rows)) {
    return;
  }
  report_degrees(table, *rate, sink);
  for (Row& row : rows) row.values[0] *= radians(1);
}

bool settle_attitudes(const Table& table, const Layout& layout, const InputOptions& options,
                      std::vector<Row>& rows, Sink& sink) {
  const Column& yaw = *layout.values[2];
  const bool is_geodetic = layout.has(Role::latitude);
  const bool is_inferred =
      !yaw.field.unit_stated && heading_is_in_degrees(table, yaw, rows, is_geodetic);
  const bool in_degrees = is_inferred || yaw.field.unit.ends_with("deg");
  const std::string unit = in_degrees ? "deg" : "rad";
  for (Row& row : rows) row.values[2] *= is_inferred ? radians(1) : 1;

  const bool x_is_east =
      is_geodetic || lower_case(layout.values[0]->field.name).find("easting") != std::string::npos;
  const bool is_open = x_is_east && !yaw.field.is_compass() && !options.units.contains("yaw");
  const std::optional<bool> shows_compass = is_open ? is_compass_heading(rows) : std::nullopt;
  if (is_open && is_geodetic && !shows_compass) {
    throw InputError(fmt::format(
        "{0}: its path does not show how '{1}' counts; pass --unit yaw=compass-{2} if it grows "
        "clockwise from north, or --unit yaw={2} if it grows counter-clockwise from east",
        table.where, printable(yaw.field.name), unit));
  }
  const bool is_turned = shows_compass.value_or(false);
  if (is_turned) {
    report(table, yaw, "compass-" + unit, "it follows the path clockwise from north", sink);
  } else if (is_inferred) {
    report_degrees(table, yaw, sink);
  }
  if (is_turned || yaw.field.is_compass()) {
    for (Row& row : rows) row.values[2] = kPi / 2 + (is_turned ? -1 : 1) * row.values[2];
  }
  refuse_clockwise(table, rows, in_degrees);
  for (const std::size_t tilt : {4, 5}) {
    const std::optional<Column>& angle = layout.values.at(tilt);
    if (!in_degrees || !angle || angle->field.unit_stated) continue;
    report(table, *angle, "deg", "the yaw is", sink);
    for (Row& row : rows) row.values.at(tilt) *= radians(1);
  }
  return is_turned || yaw.field.is_compass();
}

}  // namespace radarcal::io::csv
