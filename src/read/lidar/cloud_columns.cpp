#include "read/lidar/cloud_columns.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string_view>

#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

constexpr double kLongestSweep = 1;  // s

std::vector<float> delays_of(const std::vector<double>& times, double stamp) {
  if (times.empty()) return {};
  const auto [first, last] = std::ranges::minmax(times);
  // An epoch in single precision leaves one or two values.
  if (std::ranges::none_of(
          times, [low = first, high = last](double time) { return low < time && time < high; }))
    return {};
  double unit = 1;
  for (int step = 0; step < 3 && (last - first) * unit >= kLongestSweep; ++step) unit /= 1000;
  // Times on another clock than the stamp's are taken to start at the stamp.
  double zero = first;
  if (std::abs(first * unit - stamp) < kLongestSweep) zero = stamp / unit;
  // Near a stamp of zero both hold, and only one that counts from it starts with it.
  if (std::abs(first * unit) < kLongestSweep &&
      std::abs(first * unit) <= std::abs(first * unit - stamp)) {
    zero = 0;
  }
  std::vector<float> delays;
  delays.reserve(times.size());
  for (const double time : times) delays.push_back(static_cast<float>((time - zero) * unit));
  return delays;
}

}  // namespace

std::vector<std::size_t> cloud_fields(const std::vector<std::string>& names) {
  std::vector<std::size_t> fields;
  const auto add = [&](std::initializer_list<std::string_view> spellings) {
    const auto found = std::ranges::find_if(names, [&](const std::string& name) {
      return std::ranges::count(spellings, lower_case(name)) > 0;
    });
    if (found != names.end()) fields.push_back(static_cast<std::size_t>(found - names.begin()));
    return found != names.end();
  };
  if (!add({"x"}) || !add({"y"}) || !add({"z"})) return {};
  // Velodyne; Ouster; Hesai, RoboSense and Livox; nebula; Livox's own message.
  add({"time", "t", "timestamp", "time_stamp", "offset_time"});
  return fields;
}

Cloud cloud_of(const std::vector<std::vector<double>>& columns, double stamp) {
  constexpr double kFarthest = 1e4;  // m
  Cloud cloud{stamp};
  std::vector<double> times;
  const bool has_times = columns.size() > 3;
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    // A beam without a return is written as NaN or as zeros, and its time may be unset too.
    const double size = std::abs(columns[0][i]) + std::abs(columns[1][i]) + std::abs(columns[2][i]);
    if (!(size > 0 && size < kFarthest) || (has_times && !std::isfinite(columns[3][i]))) continue;
    cloud.x.push_back(static_cast<float>(columns[0][i]));
    cloud.y.push_back(static_cast<float>(columns[1][i]));
    cloud.z.push_back(static_cast<float>(columns[2][i]));
    if (has_times) times.push_back(columns[3][i]);
  }
  cloud.delay = delays_of(times, stamp);
  return cloud;
}

}  // namespace radarcal::io
