#include "workflow/settings.hpp"

#include <algorithm>

#include "support/angles.hpp"

namespace radarcal::workflow {
namespace {

template <typename Number>
struct Field {
  const char* name;
  Number* value;
  bool is_angle = false;
};

template <typename Number>
void set_field(const std::vector<Field<Number>>& fields, const std::string& name, double value,
               const std::string& what) {
  std::vector<std::string> names(fields.size());
  std::ranges::transform(fields, names.begin(), &Field<Number>::name);
  const Field<Number>& field = fields[index_of(name, names, what)];
  *field.value = field.is_angle ? radians(value) : value;
}

}  // namespace

std::size_t index_of(const std::string& name, const std::vector<std::string>& names,
                     const std::string& what) {
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  std::string expected = names.front();
  for (std::size_t i = 1; i < names.size(); ++i) {
    expected += (i + 1 == names.size() ? " or " : ", ") + names[i];
  }
  throw InputError(what + ": expected " + expected + ", not '" + name + "'");
}

io::InputOptions& options_of(io::ReadOptions& options, const std::string& name) {
  if (name.empty()) return options.all;
  if (name == "poses") return options.poses;
  if (name == "lidar") return options.lidar;
  if (name == "imu") return options.imu;
  if (name == "yaw-rate" || name == "yaw_rate") return options.yaw_rate;
  return options.radars[name];
}

void set_limit(Limits& limits, const std::string& name, double value) {
  set_field<double>({{"yaw", &limits.yaw, true},
                     {"axis", &limits.axis, true},
                     {"position", &limits.position},
                     {"time", &limits.time_offset}},
                    name, value, "--limit");
}

void set_tolerance(Tolerance& tolerance, const std::string& name, double value) {
  set_field<double>({{"yaw", &tolerance.yaw, true}, {"position", &tolerance.position}}, name, value,
                    "--tolerance");
  if (name == "position") tolerance.require_position = true;
}

void set_prior(Priors& priors, const std::string& radar, std::string name, double value) {
  std::ranges::replace(name, '-', '_');
  ErrorPriors& own = radar.empty() ? priors.all : priors.radars[radar];
  std::vector<Field<std::optional<double>>> fields = {{"doppler_bias", &own.doppler_bias},
                                                      {"doppler_scale", &own.doppler_scale},
                                                      {"doppler_lag", &own.doppler_lag},
                                                      {"azimuth_scale", &own.azimuth_scale},
                                                      {"azimuth_curve", &own.azimuth_curve, true},
                                                      {"target_height", &own.target_height},
                                                      {"tilt", &own.tilt, true},
                                                      {"tracker_lever", &own.tracker_lever}};
  if (radar.empty()) {
    fields.insert(fields.end(), {{"gyro_scale", &priors.gyro_scale},
                                 {"nominal_position", &priors.nominal_position},
                                 {"turning_scale", &priors.turning_scale},
                                 {"turning_bias", &priors.turning_bias, true},
                                 {"turning_drift", &priors.turning_drift, true},
                                 {"attitude_lag", &priors.attitude_lag},
                                 {"cross_axis", &priors.cross_axis}});
  }
  set_field(fields, name, value, "--prior");
}

void validate(const CalibrateOptions& options) {
  if (options.baseline && options.baseline->from == options.baseline->to) {
    throw InputError("--baseline needs two different radars");
  }
  if (options.centre_between && options.centre_between->first == options.centre_between->second) {
    throw InputError("--centre-between needs two different radars");
  }
}

}  // namespace radarcal::workflow
