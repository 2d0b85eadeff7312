#include "cli/calibrate_options.hpp"

#include "cli/frame_options.hpp"
#include "read/input/text.hpp"
#include "workflow/settings.hpp"
#include "write/output/names.hpp"

namespace radarcal::cli {
namespace {

Limits limits(const Arguments& arguments) {
  Limits limits;
  for (const Value& part : arguments.all_parts("--limit")) {
    const auto [name, limit] = part.split('=', "yaw=DEG, axis=DEG, position=M or time=S");
    workflow::set_limit(limits, name.text(), limit.positive());
  }
  return limits;
}

std::pair<std::string, std::string> two_radars(const Value& value, const std::string& form) {
  const auto [first, second] = value.split(',', form);
  return {first.text(), second.text()};
}

Baseline baseline(const Value& value) {
  const auto [radars, length] = value.split('=', "A,B=METRES");
  const auto [from, to] = two_radars(radars, "A,B=METRES");
  return {from, to, length.positive()};
}

}  // namespace

Option time_offset_option() {
  return {"--time-offset", "NAME=SECONDS", "add this to a radar's stamps instead of estimating it",
          Times::many};
}

std::map<std::string, double> time_offsets(const Arguments& arguments) {
  std::map<std::string, double> offsets;
  for (const Value& value : arguments.all("--time-offset")) {
    const auto [radar, seconds] = value.split('=', "NAME=SECONDS");
    offsets[radar.text()] = seconds.number();
  }
  return offsets;
}

Option prior_option() {
  return {"--prior", "[NAME=]FIELD=VALUE",
          "how large an error may be, as a standard deviation; 0 for none:\n"
          "doppler_bias (m/s), doppler_lag (s), azimuth_curve, tilt (deg),\n"
          "target_height, tracker_lever, nominal_position (m),\n"
          "doppler_scale, azimuth_scale, gyro_scale, cross_axis (fractions);\n"
          "of poses: turning_scale (a fraction), turning_bias (deg/s),\n"
          "turning_drift (deg/m), attitude_lag (s)",
          Times::many};
}

Priors priors(const Arguments& arguments) {
  const std::string form = "FIELD=VALUE or NAME=FIELD=VALUE";
  Priors priors;
  for (const Value& part : arguments.all_parts("--prior")) {
    const auto [head, rest] = part.split('=', form);
    const auto [field, size] = rest.contains('=') ? rest.split('=', form) : std::pair(head, rest);
    workflow::set_prior(priors, rest.contains('=') ? head.text() : "", field.text(),
                        size.not_negative());
  }
  return priors;
}

Option no_refine_option() {
  return {"--no-refine", "", "use Doppler alone, and do not match landmarks or a lidar's points"};
}

OptionGroup calibration_options() {
  return {"Calibration",
          {
              {"--reference", "NAME", "the reference radar (default: the first)"},
              {"--frame", "FRAME",
               "of the result: reference (default), vehicle, or that of\nthe sensor behind "
               "--lidar, --poses "
               "or --imu: lidar, poses, imu"},
              {"--require", "yaw|axis|position",
               "what every radar needs (default: yaw, and axis or position)"},
              {"--limit", "KEY=VALUE,...",
               "the half-width within which a value counts as determined\n"
               "(default: yaw=3,axis=20,position=0.75,time=0.1; deg, m, s)",
               Times::many},
              {"--baseline", "A,B=METRES", "a taped distance between two radars, seen from above"},
              {"--centre-between", "A,B", "the centre line runs midway between these radars"},
              time_offset_option(),
              prior_option(),
          }};
}

CalibrateOptions calibrate_options(const Arguments& arguments, const io::ReadOptions& reading) {
  CalibrateOptions options;
  options.reference = io::normalised(arguments.text("--reference"));
  if (const auto frame = arguments.find("--frame")) {
    options.frame = frame->choice<Frame>(io::names<Frame>());
  }
  if (const auto require = arguments.find("--require")) {
    options.require = require->choice<Requirement>(io::names<Requirement>());
  }
  options.limits = limits(arguments);
  if (const auto taped = arguments.find("--baseline")) options.baseline = baseline(*taped);
  if (const auto radars = arguments.find("--centre-between")) {
    options.centre_between = two_radars(*radars, "A,B");
  }
  options.time_offsets = time_offsets(arguments);
  options.priors = priors(arguments);
  options.refine = !arguments.has("--no-refine");
  options.nominal = from_axle(reading.nominal, frame_options(arguments));
  options.paper = reading.paper;
  options.threads = reading.threads;
  workflow::validate(options);
  return options;
}

}  // namespace radarcal::cli
