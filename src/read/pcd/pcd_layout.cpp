#include "read/pcd/pcd_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "read/input/text.hpp"
#include "read/source.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using Columns = std::map<Role, std::vector<double>>;

/// Adds the first two roles if both are there, and then the third if it is.
bool add_group(const FieldFinder& finder, Role first, Role second, Role third,
               std::map<Role, Field>& fields) {
  const std::optional<Field> first_field = finder.find(first);
  const std::optional<Field> second_field = finder.find(second);
  if (!first_field || !second_field) return false;
  fields[first] = *first_field;
  fields[second] = *second_field;
  if (const std::optional<Field> third_field = finder.find(third)) fields[third] = *third_field;
  return true;
}

void refuse_degrees(const std::vector<double>& angles, Role role, const std::string& where) {
  for (const double angle : angles) {
    if (!std::isfinite(angle) || std::abs(angle) <= radians(361)) continue;
    throw InputError(fmt::format(
        "{0}: an {1} of {2:.4g} is not in radians; if it is in degrees, pass --unit {1}=deg", where,
        role_name(role), angle));
  }
}

void add_cartesian(Columns& columns, std::size_t points) {
  for (const Role role : {Role::x, Role::y, Role::z, Role::elevation}) columns[role].resize(points);
  for (std::size_t i = 0; i < points; ++i) {
    const double range = columns[Role::range][i];
    const double level_range = range * std::cos(columns[Role::elevation][i]);
    columns[Role::x][i] = level_range * std::cos(columns[Role::azimuth][i]);
    columns[Role::y][i] = level_range * std::sin(columns[Role::azimuth][i]);
    columns[Role::z][i] = range * std::sin(columns[Role::elevation][i]);
  }
}

/// Doppler is the relative velocity along the line of sight.
void add_doppler(Columns& columns, std::size_t points) {
  std::vector<double>& doppler = columns[Role::doppler];
  doppler.resize(points);
  columns[Role::vz].resize(points);
  std::vector<double> squared_range(points);
  for (const auto& [axis, velocity] :
       {std::pair{Role::x, Role::vx}, {Role::y, Role::vy}, {Role::z, Role::vz}}) {
    const std::vector<double>& position = columns[axis];
    const std::vector<double>& speed = columns[velocity];
    for (std::size_t i = 0; i < points; ++i) {
      doppler[i] += position[i] * speed[i];
      squared_range[i] += position[i] * position[i];
    }
  }
  for (std::size_t i = 0; i < points; ++i) doppler[i] /= std::sqrt(squared_range[i]);
}

void keep_finite(const Columns& columns, Scan& scan) {
  const std::vector<double>& x = columns.at(Role::x);
  const std::vector<double>& y = columns.at(Role::y);
  const std::vector<double>& z = columns.at(Role::z);
  const std::vector<double>& doppler = columns.at(Role::doppler);
  for (auto* values : {&scan.x, &scan.y, &scan.z, &scan.doppler}) values->clear();
  for (std::size_t i = 0; i < x.size(); ++i) {
    constexpr double kFitsAFloat = 1e30;
    if (!(std::abs(x[i]) + std::abs(y[i]) + std::abs(z[i]) + std::abs(doppler[i]) < kFitsAFloat)) {
      continue;
    }
    scan.x.push_back(static_cast<float>(x[i]));
    scan.y.push_back(static_cast<float>(y[i]));
    scan.z.push_back(static_cast<float>(z[i]));
    scan.doppler.push_back(static_cast<float>(doppler[i]));
  }
  // Planar radars fill z with zeros.
  if (std::all_of(scan.z.begin(), scan.z.end(), [](float height) { return height == 0; })) {
    scan.z.clear();
  }
}

}  // namespace

PcdLayout::PcdLayout(const PcdHeader& header, const InputOptions& options,
                     const std::string& where) {
  for (const PcdField& field : header.fields) names_.push_back(field.name);
  const FieldFinder finder(names_, options, where);

  const std::optional<Field> doppler = finder.find(Role::doppler);
  // Beside a velocity vector, "speed" is its length and has no sign.
  const bool prefers_vector =
      !doppler || (!options.columns.contains("doppler") &&
                   (options.columns.contains("vx") || lower_case(doppler->name) == "speed"));
  if (!prefers_vector || !add_group(finder, Role::vx, Role::vy, Role::vz, fields_)) {
    if (!doppler) throw NothingToRead(finder.explain_missing(Role::doppler));
    fields_[Role::doppler] = *doppler;
  }

  const bool prefers_polar =
      options.columns.contains("range") || options.columns.contains("azimuth");
  if ((prefers_polar || !add_group(finder, Role::x, Role::y, Role::z, fields_)) &&
      !add_group(finder, Role::range, Role::azimuth, Role::elevation, fields_)) {
    const Role first = prefers_polar ? Role::range : Role::x;
    const Role second = prefers_polar ? Role::azimuth : Role::y;
    throw NothingToRead(finder.explain_missing(finder.find(first) ? second : first));
  }
}

bool PcdLayout::fits(const PcdHeader& header) const {
  return std::equal(
      names_.begin(), names_.end(), header.fields.begin(), header.fields.end(),
      [](const std::string& name, const PcdField& field) { return name == field.name; });
}

std::map<std::string, std::string> PcdLayout::describe() const {
  std::map<std::string, std::string> described;
  for (const auto& [role, field] : fields_) {
    if (role == Role::vx || role == Role::vy || role == Role::vz) {
      described["doppler"] += field.describe() + ", ";
    } else {
      described[role_name(role)] = field.describe();
    }
  }
  if (!fields_.contains(Role::doppler)) described["doppler"] += "along the line of sight";
  return described;
}

bool PcdLayout::decode(const PcdHeader& header, std::string_view content, const std::string& where,
                       Scan& scan) const {
  std::vector<std::size_t> wanted;
  wanted.reserve(fields_.size());
  for (const auto& [role, field] : fields_) wanted.push_back(field.index);
  PcdColumns decoded = decode_pcd(header, content, wanted, where);
  const std::size_t points = decoded.values.front().size();

  Columns columns;
  auto values = decoded.values.begin();
  for (const auto& [role, field] : fields_) {
    if ((role == Role::azimuth || role == Role::elevation) && !field.unit_stated) {
      refuse_degrees(*values, role, where);
    }
    for (double& value : *values) value *= field.factor;
    columns[role] = std::move(*values++);
  }
  if (fields_.contains(Role::range)) add_cartesian(columns, points);
  columns[Role::z].resize(points);
  if (!fields_.contains(Role::doppler)) add_doppler(columns, points);
  keep_finite(columns, scan);
  return !decoded.cut_short;
}

}  // namespace radarcal::io
