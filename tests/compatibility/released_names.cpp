// Uses every C++ name of release 1.0, as C++17, but for those that CHANGELOG.md withdraws.
//
//   released_names FOLDER
#include <radarcal/calibrate.hpp>
#include <radarcal/calibration.hpp>
#include <radarcal/check.hpp>
#include <radarcal/ego_velocity.hpp>
#include <radarcal/io/read.hpp>
#include <radarcal/io/write.hpp>
#include <radarcal/monitor.hpp>
#include <radarcal/recording.hpp>
#include <radarcal/simulate.hpp>
#include <radarcal/types.hpp>

#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <utility>

#define EXPECT(...) expect(__VA_ARGS__, __LINE__)

namespace {

using namespace radarcal;

void expect(bool holds, int line) {
  if (!holds)
    throw std::runtime_error("the expectation in line " + std::to_string(line) + " fails");
}

/// Whether they are 1, 2, 3 and so on.
template <typename... Numbers>
bool count_up(Numbers... numbers) {
  double next = 0;
  return ((static_cast<double>(numbers) == ++next) && ...);
}

/// Whether an enumeration's values are 0, 1, 2 and so on.
template <typename... Values>
bool in_order(Values... values) {
  return count_up((static_cast<int>(values) + 1)...);
}

bool has(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

/// Compiles only if a struct has each of the fields that are given.
template <typename... Fields>
void name(const Fields&... /*fields*/) {}

void use_enumerations() {
  EXPECT(in_order(Frame::reference, Frame::vehicle));
  EXPECT(in_order(Status::ok, Status::ambiguous, Status::undetermined));
  EXPECT(in_order(TurnSignal::none, TurnSignal::no_side_slip, TurnSignal::radars, TurnSignal::gyro,
                  TurnSignal::poses));
  EXPECT(in_order(Requirement::yaw, Requirement::axis, Requirement::position,
                  Requirement::axis_or_position));
  EXPECT(in_order(Verdict::holds, Verdict::moved, Verdict::unknown, Verdict::missing));
  EXPECT(in_order(EgoFailure::none, EgoFailure::too_few_detections, EgoFailure::no_consensus,
                  EgoFailure::narrow_sector));
  EXPECT(in_order(Axes::x_forward, Axes::y_forward));
  EXPECT(in_order(io::ExportFormat::urdf, io::ExportFormat::launch, io::ExportFormat::yaml));
  EXPECT(in_order(Trajectory::town, Trajectory::periodic, Trajectory::robot,
                  Trajectory::figure_of_eight, Trajectory::oval, Trajectory::circle,
                  Trajectory::straight, Trajectory::standstill));
}

void name_recordings(const Scan& scan, const EgoVelocity& v, const YawRate& rate, const Pose& pose,
                     const Mount& m, const Finding& finding, const EgoOptions& ego,
                     const EgoEstimate& estimate, const RadarOptions& o, const TrackStatistics& s,
                     const Track& t, const Drive& d, const Recording& recording) {
  name(scan.time, scan.x, scan.y, scan.z, scan.doppler);
  name(v.time, v.vx, v.vy, v.vz, v.cov_xx, v.cov_xy, v.cov_yy, v.inliers);
  name(rate.time, rate.yaw_rate, rate.variance, rate.speed);
  name(pose.time, pose.x, pose.y, pose.yaw);
  name(m.name, m.x, m.y, m.yaw, m.z, m.roll, m.pitch, m.driver_axes);
  name(finding.code, finding.radar, finding.message);
  name(ego.inlier_threshold, ego.paper, ego.seed);
  name(estimate.velocity, estimate.failure, estimate.inliers);
  name(o.doppler_sign, o.azimuth_sign, o.axes, o.roll, o.pitch, o.window, o.min_range, o.ego);
  name(s.scans, s.solved_scans, s.detections, s.first_time, s.last_time, s.inlier_threshold,
       s.doppler_noise, s.window, s.has_elevation);
  name(t.name, t.frame_id, t.options, t.statistics, t.velocities, t.targets, t.samples);
  name(d.radars, d.yaw_rate, d.poses, d.inputs);
  name(recording.drives, recording.findings);
}

void name_results(const Estimate& e, const RadarCalibration& r, const Alternative& other,
                  const DriveCalibration& d, const Motion& m, const Calibration& c,
                  const RadarCheck& one, const Check& all, const MonitorState& state) {
  name(e.value, e.low, e.high);
  name(r.name, r.frame_id, r.yaw, r.axis, r.x, r.y, r.time_offset, r.speed_factor, r.theta_t,
       r.theta_ba, r.travel_elevation, r.nominal);
  name(other.radars, other.reason);
  name(d.inputs, d.time_offsets, d.gyro_bias, d.gyro_time_offset);
  name(m.drive, m.time, m.vx, m.vy, m.yaw_rate, m.cov_xx, m.cov_xy, m.cov_yy, m.cov_xw, m.cov_yw,
       m.cov_ww);
  name(c.status, c.reference, c.frame, c.turn_signal, c.metric, c.radars, c.drives, c.alternatives,
       c.findings, c.advice, c.assumptions, c.wheel_speed_factor, c.mean_velocity_error, c.motion,
       c.diagnostics);
  name(one.name, one.verdict, one.yaw_change, one.x_change, one.y_change);
  name(all.verdict, all.radars, all.tolerance, all.mean_velocity_error, all.advice,
       all.calibration);
  name(state.time, state.enough_driven, state.calibration, state.alarms);
}

void name_options(const CalibrateOptions& c, const Limits& limits, const Baseline& tape,
                  const CheckOptions& k, const MonitorOptions& m, const io::InputOptions& i,
                  const io::ReadOptions& r, const io::DriveInputs& d, const io::ExportOptions& x) {
  name(c.reference, c.frame, c.require, c.limits, c.nominal, c.baseline, c.centre_between,
       c.time_offsets, c.paper, c.motion, c.diagnostics, c.threads);
  name(limits.yaw, limits.axis, limits.position, limits.time_offset);
  name(tape.from, tape.to, tape.length);
  name(k.tolerance.yaw, k.tolerance.position, k.time_offsets, k.diagnostics, k.threads);
  name(m.radars, m.defaults, m.calibrate, m.stored, m.tolerance, m.history);
  name(i.doppler_sign, i.azimuth_sign, i.axes, i.upside_down, i.rate, i.window, i.min_range,
       i.inlier_threshold, i.columns, i.units);
  name(r.all, r.radars, r.allow_missing_radars, r.nominal, r.paper, r.seed, r.threads, r.progress);
  name(d.radars, d.yaw_rate, d.poses);
  name(x.format, x.parent_frame, x.frames);
}

void name_simulator_options(const SimulatedNoise& n, const SimulatedRadar& r,
                            const SimulatedGyro& g, const SimulatedPoses& p,
                            const SimulateOptions& o, const TrueMotion& m, const SimulatedScan& s) {
  name(n.azimuth, n.elevation, n.range, n.doppler, n.doppler_step, n.slow, n.velocity,
       n.heavy_tails, n.understated, SimulatedNoise::none());
  name(r.mount, r.rate, r.phase, r.jitter, r.time_offset, r.speed_factor, r.field_of_view,
       r.max_range, r.detections, r.elevation, r.noise, r.dropout_start, r.dropout_end,
       r.knock_time, r.knock, r.reading);
  name(g.rate, g.noise, g.bias, g.time_offset, g.wheel_speed, g.wheel_speed_factor,
       g.wheel_speed_noise);
  name(p.rate, p.position_noise, p.yaw_noise);
  name(o.radars, o.trajectory, o.duration, o.start_time, o.tyre_slip, o.reversing, o.detections,
       o.outlier_share, o.persistent_targets, o.gyro, o.poses, o.seed);
  name(m.pose, m.vx, m.vy, m.yaw_rate);
  name(s.radar, s.scan, s.velocity, s.true_velocity, s.motion);
}

void use_the_core() {
  SimulateOptions drive;
  drive.radars = pair_rig();
  drive.trajectory = Trajectory::figure_of_eight;
  drive.duration = 30;
  drive.gyro = SimulatedGyro{};
  drive.poses = SimulatedPoses{};
  const Mount left = drive.radars[0].mount;
  const Mount right = drive.radars[1].mount;
  EXPECT(car_rig().size() == 5 && robot_rig().size() == 5 && has(version(), "."));
  EXPECT(simulate_gyro(drive).size() > 1000 && simulate_poses(drive).size() > 200 &&
         true_motion(drive, {1, 2}).size() == 2);

  TrackBuilder from_scans("left", RadarOptions{});
  TrackBuilder from_velocities("right");
  Monitor first;
  Monitor monitor(std::move(first));
  first = Monitor(MonitorOptions{});
  int solved = 0;
  simulate(drive, [&](const SimulatedScan& one) {
    one.radar == 0 ? from_scans.add(one.scan) : from_velocities.add(one.velocity);
    one.radar == 0 ? monitor.add("left", one.scan) : monitor.add("right", one.velocity);
    if (one.scan.time < 1 && estimate_ego_velocity(one.scan, EgoOptions{}).velocity) ++solved;
  });
  EXPECT(solved > 20 && monitor.solve().enough_driven && monitor.motion());
  TrackBuilder moved(std::move(from_scans));
  from_scans = std::move(from_velocities);
  Recording recording;
  recording.drives.emplace_back().radars = {moved.finish(), from_scans.finish()};

  const Calibration found = calibrate(recording);
  EXPECT(found.status == Status::ok &&
         std::abs(found.radars[1].yaw->value - (right.yaw - left.yaw)) < 0.01);
  EXPECT(*mean_velocity_error(found, recording) < 0.2);
  EXPECT(check(calibration_from_mounts({left, right}), simulate_recording(drive)).verdict ==
         Verdict::holds);
  try {
    calibrate({}, CalibrateOptions{});
    EXPECT(false);
  } catch (const InputError& error) {
    EXPECT(has(static_cast<const std::runtime_error&>(error).what(), "radar"));
  }
}

void use_files(const std::string& folder) {
  const std::string velocities = folder + "/velocities.csv";
  const io::Result stored = io::read_result(folder + "/result.json");
  EXPECT(stored.calibration.reference == "left" &&
         io::radar_options(stored.read_options, "left").min_range == 0.5);
  EXPECT(io::read_mounts(folder + "/mounts.csv").at(1).y == -0.8);
  EXPECT(has(io::inspect({velocities}), "right"));

  io::DriveInputs drive;
  drive.radars = {velocities};
  const Recording recording = io::read_recording({drive});
  std::size_t count = 0;
  io::replay(
      {velocities}, {}, [](const std::string&, const Scan&) {},
      [&](const std::string& radar, const EgoVelocity&) { count += radar == "left" ? 1 : 0; },
      [](const Finding&) {});
  EXPECT(count == recording.drives.at(0).radars.at(0).velocities.size());

  const Check verdicts = check(stored.calibration, recording, CheckOptions{});
  EXPECT(verdicts.verdict != Verdict::moved &&
         std::abs(verdicts.radars.at(1).yaw_change.value().value) < 0.002);
  EXPECT(has(io::to_json(verdicts), "yaw_change_deg") && has(io::summary(verdicts), "right"));
  EXPECT(has(io::summary(stored.calibration), "right") &&
         has(io::export_with_warnings(stored).text, "right"));
  EXPECT(has(io::to_html(stored, "typed"), "typed") && has(io::to_html(verdicts, stored), "right"));
  io::write_file("released_names.json", io::to_json(stored));
  EXPECT(io::read_result("released_names.json").calibration.radars.size() == 2);
}

}  // namespace

int main(int argc, char** argv) try {
  EXPECT(argc == 2);
  use_enumerations();
  name(name_recordings, name_results, name_options, name_simulator_options);
  use_the_core();
  use_files(argv[1]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
