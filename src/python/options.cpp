#include "python/options.hpp"

#include "support/angles.hpp"
#include "workflow/simulation.hpp"
#include "write/output/json.hpp"

namespace radarcal::python {
namespace {

int threads(const Request& request, int if_absent) {
  const Keyword count = request["threads"];
  return count ? static_cast<int>(count.whole(workflow::kMaxThreads)) : if_absent;
}

int sign(const Keyword& value) { return workflow::to_sign(value.number()); }

std::vector<Mount> mounts(const Request& request, const std::string& keyword) {
  const std::string path = request[keyword].text();
  if (!request[keyword]) return {};
  return without_gil([&] { return io::read_mounts(path, request.tables); });
}

/// Calls `set(radar, field, value)` for `{field: value}` and for `{radar: {field: value}}`.
template <typename Set>
void for_fields(const Keyword& keyword, Set set) {
  for (const auto& [key, value] : keyword.entries()) {
    if (!value.is_mapping()) {
      set("", key, value);
      continue;
    }
    for (const auto& [field, own] : value.entries()) set(key, field, own);
  }
}

void set_input_options(io::ReadOptions& options, const Request& request) {
  using io::InputOptions;
  const auto set = [&](const char* keyword, auto InputOptions::*field, auto read) {
    for (const auto& [name, value] : request[keyword].entries()) {
      workflow::options_of(options, name).*field = std::invoke(read, value);
    }
  };
  set("doppler_sign", &InputOptions::doppler_sign, sign);
  set("azimuth_sign", &InputOptions::azimuth_sign, sign);
  set("axes", &InputOptions::axes, &Keyword::choice<Axes>);
  set("rate", &InputOptions::rate, &Keyword::number);
  set("window", &InputOptions::window, &Keyword::number);
  set("min_range", &InputOptions::min_range, &Keyword::number);
  set("inlier_threshold", &InputOptions::inlier_threshold, &Keyword::number);
  set("fields", &InputOptions::fields, &Keyword::text);
  set("convention", &InputOptions::convention, &Keyword::text);
  for_fields(request["column"], [&](const auto& name, const auto& field, const Keyword& column) {
    workflow::options_of(options, name).columns[field] = column.text();
  });
  for_fields(request["unit"], [&](const auto& name, const auto& field, const Keyword& unit) {
    workflow::options_of(options, name).units[field] = unit.text();
  });
  if (const Keyword radars = request["upside_down"]) {
    for (const Keyword& radar : radars.is_collection() ? radars.parts() : std::vector{radars}) {
      options.radars[radar.text()].upside_down = true;
    }
  }
}

}  // namespace

workflow::FrameOptions frame_options(const Request& request) {
  workflow::FrameOptions options;
  const Keyword links = request["link"];
  if (links && !links.is_mapping()) links.refuse("a dict, such as {'poses': 'velodyne'}");
  for (const auto& [name, link] : links.entries()) options.links[name] = link.text();
  if (const Keyword axle = request["axle_at"]) options.axle_at = axle.number();
  return options;
}

workflow::Stored stored(const Request& request, const std::string& keyword) {
  const std::string text = request[keyword].text();
  workflow::FrameOptions frames = frame_options(request);
  // A monitor's frame is that of its own results.
  if (const Keyword frame = request["frame"]; frame && !request["is_monitor"]) {
    frames.frame = frame.choice<Frame>();
  }
  if (request[keyword + "_is_json"]) return {keyword, frames, io::parse_result(text, keyword)};
  return without_gil([&] { return read_stored(text, frames, request.tables); });
}

io::ReadOptions read_options(const Request& request) {
  io::ReadOptions options;
  set_input_options(options, request);
  options.nominal = with_links(mounts(request, "nominal"), frame_options(request));
  options.paper = request["paper"].flag();
  options.threads = threads(request, 0);
  if (const Keyword seed = request["seed"]) options.seed = seed.whole();
  if (const Keyword start = request["start"]) options.start = start.number();
  if (const Keyword end = request["end"]) options.end = end.number();
  if (!request["calibration"]) return options;
  return workflow::options_for_new_drive(stored(request, "calibration"), options, request.drives);
}

Tolerance tolerance(const Request& request) {
  Tolerance tolerance;
  for (const auto& [name, value] : request["tolerance"].entries()) {
    workflow::set_tolerance(tolerance, name, value.number());
  }
  return tolerance;
}

CalibrateOptions calibrate_options(const Request& request, const io::ReadOptions& reading) {
  const workflow::FrameOptions frames = frame_options(request);
  CalibrateOptions options = {.reference = request["reference"].text(),
                              .nominal = from_axle(with_links(reading.nominal, frames), frames),
                              .paper = reading.paper,
                              .diagnostics = request["report"].flag(),
                              .threads = threads(request, reading.threads),
                              .refine = request["refine"].flag(true)};
  if (const Keyword frame = request["frame"]) options.frame = frame.choice<Frame>();
  if (const Keyword require = request["require"]) options.require = require.choice<Requirement>();
  if (const Keyword baseline = request["baseline"]) {
    const std::vector<Keyword> parts = baseline.parts(3);
    options.baseline = {parts[0].text(), parts[1].text(), parts[2].number()};
  }
  if (const Keyword radars = request["centre_between"]) {
    options.centre_between = {radars.parts(2)[0].text(), radars.parts(2)[1].text()};
  }
  for (const auto& [name, value] : request["limit"].entries()) {
    workflow::set_limit(options.limits, name, value.number());
  }
  for (const auto& [radar, offset] : request["time_offset"].entries()) {
    options.time_offsets[radar] = offset.number();
  }
  for_fields(request["prior"], [&](const auto& radar, const auto& field, const Keyword& size) {
    workflow::set_prior(options.priors, radar, field, size.number());
  });
  workflow::validate(options);
  return options;
}

CheckOptions check_options(const Request& request, const io::ReadOptions& reading) {
  const CalibrateOptions like = calibrate_options(request, reading);
  return {tolerance(request), like.time_offsets, like.diagnostics,
          like.threads,       like.priors,       like.refine};
}

MonitorOptions monitor_options(const Request& request, const io::ReadOptions& reading) {
  MonitorOptions options = {.calibrate = calibrate_options(request, reading),
                            .tolerance = tolerance(request),
                            .refine = request["refine"].flag()};
  if (request["calibration"]) {
    const workflow::Stored file = stored(request, "calibration");
    options.stored = calibration_to_watch(file);
    options.expects_all_stored = !file.lists_links();
  }
  if (const Keyword history = request["history"]) options.history = history.number();
  return options;
}

SimulateOptions simulate_options(const Request& request) {
  const Keyword trajectory = request["trajectory"];
  SimulateOptions options = workflow::true_drive(
      trajectory ? trajectory.choice<Trajectory>() : Trajectory::town, request["rig"].text(),
      mounts(request, "mounts"), request["elevation"].flag());
  options.reversing = request["reversing"].flag();
  options.detections = !request["velocities"].flag();
  if (const Keyword seed = request["seed"]) options.seed = seed.whole();
  for (const auto& setting : workflow::drive_settings()) {
    if (const Keyword value = request[setting.name]) setting.set(options, value.number());
  }
  const auto for_radars = [&](const Keyword& keyword, auto set) {
    for (const auto& [name, value] : keyword.entries()) {
      for (SimulatedRadar* radar : workflow::radars_named(options, name, keyword.name())) {
        set(*radar, value);
      }
    }
  };
  for (const auto& setting : workflow::radar_settings()) {
    for_radars(request[setting.name], [&](SimulatedRadar& radar, const Keyword& value) {
      setting.set(radar, value.number());
    });
  }
  for_radars(request["knock"], [](SimulatedRadar& radar, const Keyword& value) {
    radar.knock = radians((value.is_collection() ? value.parts(2)[0] : value).number());
    if (value.is_collection()) radar.knock_time = value.parts(2)[1].number();
  });
  return options;
}

}  // namespace radarcal::python
