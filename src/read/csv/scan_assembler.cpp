#include "read/csv/scan_assembler.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "read/csv/polar.hpp"
#include "read/input/limits.hpp"

namespace radarcal::io::csv {
namespace {

double or_zero(double value) { return std::isnan(value) ? 0 : value; }

template <typename Value>
void append_each(std::span<const Row> rows, std::vector<float>& values, Value value_of) {
  const std::size_t start = values.size();
  values.resize(start + rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    values[start + i] = static_cast<float>(value_of(rows[i].values));
  }
}

}  // namespace

ScanAssembler::ScanAssembler(const Layout& layout, std::string where, bool live,
                             std::function<Destination(std::size_t)> open)
    : layout_(layout),
      where_(std::move(where)),
      live_(live),
      open_(std::move(open)),
      has_height_(layout.values[2].has_value()),
      has_components_(layout.has(Role::vx)),
      has_z_(layout.has(Role::z)) {}

void ScanAssembler::add(std::span<const Row> rows) {
  while (!rows.empty()) {
    Radar& radar = radar_of(rows.front());
    if (layout_.kind == Kind::velocities) {
      add_velocity(rows.front(), radar);
      rows = rows.subspan(1);
    } else if (layout_.pause) {
      constexpr double kLongestScan = 0.2;  // s, should the pauses cease
      Row row = rows.front();
      const bool goes_on =
          std::abs(row.time - std::exchange(radar.latest, row.time)) <= *layout_.pause &&
          row.time - radar.scan.time < kLongestScan;
      row.frame = radar.frame + (goes_on ? 0 : 1);
      rows = rows.subspan(add_detections({&row, 1}, radar));
    } else {
      rows = rows.subspan(add_detections(rows, radar));
    }
  }
}

void ScanAssembler::finish() {
  for (Radar& radar : radars_) hand_over(radar);
}

ScanAssembler::Radar& ScanAssembler::radar_of(const Row& row) {
  if (row.sensor >= radars_.size()) radars_.resize(row.sensor + 1);
  Radar& radar = radars_[row.sensor];
  if (radar.to.sink == nullptr) {
    radar.to = open_(row.sensor);
    radar.scan.time = row.time;
    radar.frame = row.frame;
  }
  return radar;
}

/// Takes the first row and those that follow it in the same scan, and returns their number.
std::size_t ScanAssembler::add_detections(std::span<const Row> rows, Radar& radar) {
  const Row& first = rows.front();
  const bool by_frame = layout_.frame || layout_.pause;
  if (by_frame ? first.frame != radar.frame : first.time != radar.scan.time) {
    if (first.time < radar.scan.time) in_order_ = false;
    hand_over(radar);
  }
  if (live_ && !by_frame) {
    for (Radar& other : radars_) {
      if (other.scan.time < first.time) hand_over(other);
    }
  }
  if (radar.scan.x.empty()) radar.scan.time = first.time;
  radar.frame = first.frame;

  const double Row::*const key = by_frame ? &Row::frame : &Row::time;
  std::size_t count = 1;
  while (count < rows.size() && rows[count].sensor == first.sensor &&
         rows[count].*key == first.*key)
    ++count;
  for (std::size_t i = 0; by_frame && i < count; ++i)
    radar.scan.time = std::min(radar.scan.time, rows[i].time);
  if (radar.scan.x.size() + count > kMostPointsPerScan) {
    throw InputError(fmt::format(
        "{}: line {}: more than {} rows have one stamp, which is the limit for a scan; check that "
        "the column of stamps is the right one (--column t=NAME)",
        where_, first.line, kMostPointsPerScan));
  }
  append(rows.first(count), radar.scan);
  return count;
}

void ScanAssembler::append(std::span<const Row> rows, Scan& scan) const {
  append_each(rows, scan.x, [](const auto& v) { return v[0]; });
  append_each(rows, scan.y, [](const auto& v) { return v[1]; });
  if (layout_.kind == Kind::polar && has_z_) {
    append_each(rows, scan.z, [](const auto& v) { return std::asin(v[2] / v[0]); });
  } else if (has_height_) {
    append_each(rows, scan.z, [](const auto& v) { return v[2]; });
  }
  if (has_components_) {
    append_each(rows, scan.doppler, [](const auto& v) {
      return (v[0] * v[3] + v[1] * v[4] + v[2] * or_zero(v[5])) / std::hypot(v[0], v[1], v[2]);
    });
  } else {
    append_each(rows, scan.doppler, [](const auto& v) { return v[3]; });
  }
}

void ScanAssembler::hand_over(Radar& radar) const {
  Scan& scan = radar.scan;
  if (scan.x.empty()) return;
  if (layout_.kind == Kind::polar) {
    if (has_height_) polar_to_cartesian(scan.x, scan.z);
    polar_to_cartesian(scan.x, scan.y);
    if (radar.to.azimuth_from_y) scan.x.swap(scan.y);
  }
  radar.to.sink->add(scan);
  for (std::vector<float>* values : {&scan.x, &scan.y, &scan.z, &scan.doppler}) values->clear();
}

void ScanAssembler::add_velocity(const Row& row, Radar& radar) {
  if (row.time < radar.scan.time) in_order_ = false;
  radar.scan.time = row.time;
  const auto [vx, vy, vz, xx, xy, yy, inliers, xz, yz, zz, tracked, spare] = row.values;
  if (xx < 0 || yy < 0 || zz < 0) {
    throw InputError(
        fmt::format("{}: line {}: cov_xx, cov_yy and cov_zz are variances and cannot be negative",
                    where_, row.line));
  }
  EgoVelocity velocity{
      .time = row.time, .vx = vx, .vy = vy, .vz = or_zero(vz), .tracked = tracked > 0};
  velocity.inliers = static_cast<int>(std::clamp<double>(or_zero(inliers), 0, kMostPointsPerScan));
  if (xx > 0 && yy > 0) {
    const std::optional<Column>& speed = layout_.values[0];
    const double scale = speed ? speed->field.factor * speed->field.factor : 1;
    // Rounding can leave a thin ellipse with no width at all.
    const auto covariance = [&](double value, double bound) {
      return scale *
             (std::abs(value) >= bound ? std::copysign(0.99 * bound, value) : or_zero(value));
    };
    velocity.cov_xx = scale * xx;
    velocity.cov_xy = covariance(xy, std::sqrt(xx * yy));
    velocity.cov_yy = scale * yy;
    if (zz > 0 && !std::isnan(vz)) {
      velocity.cov_xz = covariance(xz, std::sqrt(xx * zz));
      velocity.cov_yz = covariance(yz, std::sqrt(yy * zz));
      velocity.cov_zz = scale * zz;
    }
  }
  radar.to.sink->add(velocity);
}

}  // namespace radarcal::io::csv
