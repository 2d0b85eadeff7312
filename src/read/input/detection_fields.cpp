#include "read/input/detection_fields.hpp"

#include <fmt/core.h>

#include <cmath>

#include "read/input/primitive.hpp"
#include "read/input/text.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using Roles = std::array<Role, 3>;
constexpr Roles kCartesian = {Role::x, Role::y, Role::z};
constexpr Roles kPolar = {Role::range, Role::azimuth, Role::elevation};
constexpr Roles kVelocity = {Role::vx, Role::vy, Role::vz};

bool is_named(const InputOptions& options, const Roles& roles) {
  return options.columns.contains(role_name(roles[0])) ||
         options.columns.contains(role_name(roles[1]));
}

std::array<std::optional<Field>, 3> find_all(const FieldFinder& finder, const Roles& roles) {
  return {finder.find(roles[0]), finder.find(roles[1]), finder.find(roles[2])};
}

/// Zeros for a field that is not there.
void read_in_si(const DetectionFields::ReadField& read, const std::optional<Field>& field,
                std::size_t count, std::vector<double>& values) {
  values.assign(count, 0);
  if (!field) return;
  read(field->index, values);
  for (double& value : values) value *= field->factor;
}

float narrow(double value) {
  return static_cast<float>(std::abs(value) <= std::numeric_limits<float>::max() ? value
                                                                                 : kNoNumber);
}

}  // namespace

DetectionFields::DetectionFields(std::vector<std::string> names, const InputOptions& options,
                                 const std::string& where)
    : names_(std::move(names)) {
  const FieldFinder finder(names_, options, where);
  find_position(finder, options);
  find_doppler(finder, options);
}

// Cartesian first: TI's bearing is in degrees without saying so, and some firmware leaves it unset.
void DetectionFields::find_position(const FieldFinder& finder, const InputOptions& options) {
  if (!is_named(options, kPolar)) position_ = find_all(finder, kCartesian);
  if (position_[0] && position_[1]) return;
  is_polar_ = true;
  position_ = find_all(finder, kPolar);
  if (position_[0] && position_[1]) return;
  const Roles& likelier = is_named(options, kPolar) ? kPolar : kCartesian;
  throw NoPositions(finder.explain_missing(likelier[finder.locate(likelier[0]) ? 1 : 0]));
}

void DetectionFields::find_doppler(const FieldFinder& finder, const InputOptions& options) {
  const bool is_chosen = options.columns.contains("doppler");
  const std::optional<Field> doppler =
      is_named(options, kVelocity) && !is_chosen ? std::nullopt : finder.find(Role::doppler);
  // Beside a velocity's components, "speed" is its length and has no sign.
  if (!doppler || (lower_case(doppler->name) == "speed" && !is_chosen))
    motion_ = find_all(finder, kVelocity);
  is_projected_ = motion_[0] && motion_[1];
  if (is_projected_) return;
  if (!doppler) throw NothingToRead(finder.explain_missing(Role::doppler));
  motion_ = {doppler};
}

std::map<std::string, std::string> DetectionFields::describe() const {
  std::map<std::string, std::string> fields;
  std::string doppler;
  for (std::size_t i = 0; i < 3; ++i) {
    const Role role = (is_polar_ ? kPolar : kCartesian).at(i);
    if (position_.at(i)) fields[role_name(role)] = position_.at(i)->describe();
    if (motion_.at(i)) doppler += (i > 0 ? ", " : "") + motion_.at(i)->describe();
  }
  fields["doppler"] = is_projected_ ? doppler + " along the line of sight" : doppler;
  return fields;
}

std::vector<std::size_t> DetectionFields::indices() const {
  std::vector<std::size_t> indices;
  for (const Triple* triple : {&position_, &motion_}) {
    for (const std::optional<Field>& field : *triple) {
      if (field) indices.push_back(field->index);
    }
  }
  return indices;
}

void DetectionFields::append(const ReadField& read, std::size_t count, const std::string& place,
                             Scan& scan) {
  for (std::size_t i = 0; i < 3; ++i) {
    read_in_si(read, position_.at(i), count, positions_.at(i));
    read_in_si(read, motion_.at(i), count, motions_.at(i));
  }
  if (is_polar_) convert_from_polar(place);
  const auto& [x, y, z] = positions_;
  const auto& [vx, vy, vz] = motions_;
  for (std::size_t i = 0; i < count; ++i) {
    const double range = std::sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
    if (!(range > 0)) continue;  // a slot that was never filled, or an empty scan's one NaN
    scan.x.push_back(narrow(x[i]));
    scan.y.push_back(narrow(y[i]));
    scan.z.push_back(narrow(z[i]));
    scan.doppler.push_back(
        narrow(is_projected_ ? (x[i] * vx[i] + y[i] * vy[i] + z[i] * vz[i]) / range : vx[i]));
  }
}

void DetectionFields::convert_from_polar(const std::string& place) {
  for (const std::size_t angle : {1, 2}) {
    if (!position_.at(angle) || position_.at(angle)->unit_stated) continue;
    for (const double value : positions_.at(angle)) {
      if (!std::isfinite(value) || std::abs(value) < 2 * kPi + 0.01) continue;
      throw InputError(fmt::format(
          "{}: '{}' reaches {:.1f}, which cannot be radians; if it is in degrees, pass --unit "
          "{}=deg",
          place, printable(position_.at(angle)->name), value, role_name(kPolar.at(angle))));
    }
  }
  auto& [first, second, third] = positions_;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const double range = first[i];
    const double azimuth = second[i];
    const double elevation = std::isnan(third[i]) ? 0 : third[i];  // as some planar radars send
    first[i] = range * std::cos(elevation) * std::cos(azimuth);
    second[i] = range * std::cos(elevation) * std::sin(azimuth);
    third[i] = range * std::sin(elevation);
  }
}

}  // namespace radarcal::io
