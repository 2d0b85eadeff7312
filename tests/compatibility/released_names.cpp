// Uses every C++ name of release 1.0, as C++17. Structs are filled by position and read by name,
// so a field that moves, or a new one without a default, fails here.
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

Quantity about(double value) { return Estimate{value, value - 1, value + 1}; }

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

void use_recordings() {
  const Scan scan{1, {2}, {3}, {4}, {5}};
  EXPECT(count_up(scan.time, scan.x[0], scan.y[0], scan.z[0], scan.doppler[0]));
  const EgoVelocity v{1, 2, 3, 4, 5, 6, 7, 8};
  EXPECT(count_up(v.time, v.vx, v.vy, v.vz, v.cov_xx, v.cov_xy, v.cov_yy, v.inliers));
  const YawRate rate{1, 2, 3, 4};
  EXPECT(count_up(rate.time, rate.yaw_rate, rate.variance, *rate.speed));
  const Pose pose{1, 2, 3, 4};
  EXPECT(count_up(pose.time, pose.x, pose.y, pose.yaw));
  const Mount m{"a", 1, 2, 3, 4, 5, 6, true};
  EXPECT(m.name == "a" && count_up(m.x, m.y, m.yaw, m.z, m.roll, m.pitch) && m.driver_axes);
  const Finding finding{"a", "b", "c"};
  EXPECT(finding.code + finding.radar + finding.message == "abc");
  const EgoOptions ego{1, true, 2};
  EXPECT(count_up(*ego.inlier_threshold, ego.seed) && ego.paper);
  const EgoEstimate estimate{v, EgoFailure::no_consensus, {2}};
  EXPECT(count_up(estimate.velocity->time, estimate.inliers[0]) &&
         estimate.failure == EgoFailure::no_consensus);
  const RadarOptions o{1, 2, Axes::y_forward, 3, 4, 5, 6, ego};
  EXPECT(count_up(o.doppler_sign, o.azimuth_sign, *o.roll, *o.pitch, *o.window, o.min_range) &&
         o.axes == Axes::y_forward && o.ego.paper);
  const TrackStatistics s{1, 2, 3, 4, 5, 6, 7, 8, true};
  EXPECT(count_up(s.scans, s.solved_scans, s.detections, s.first_time, s.last_time,
                  s.inlier_threshold, s.doppler_noise, s.window) &&
         s.has_elevation);
  const Track t{"a", "b", o, s, {v}, {scan, scan}, {scan, scan, scan}};
  EXPECT(t.name + t.frame_id == "ab" && t.options.ego.paper && t.statistics.has_elevation &&
         count_up(t.velocities.size(), t.targets.size(), t.samples.size()));
  const Drive d{{t}, {rate, rate}, {pose, pose, pose}, {"a"}};
  EXPECT(count_up(d.radars.size(), d.yaw_rate.size(), d.poses.size()) && d.inputs[0] == "a");
  const Recording recording{{d}, {finding, finding}};
  EXPECT(count_up(recording.drives.size(), recording.findings.size()));
}

void use_results() {
  const Estimate e{1, 2, 3};
  EXPECT(count_up(e.value, e.low, e.high));
  const RadarCalibration r{"a",      "b",      about(1), about(2), about(3), about(4),
                           about(5), about(6), about(7), about(8), 9,        Mount{"c"}};
  EXPECT(r.name + r.frame_id + r.nominal->name == "abc" &&
         count_up(r.yaw->value, r.axis->value, r.x->value, r.y->value, r.time_offset->value,
                  r.speed_factor->value, r.theta_t->value, r.theta_ba->value, *r.travel_elevation));
  const Alternative other{{r}, "a"};
  EXPECT(other.radars.size() == 1 && other.reason == "a");
  const DriveCalibration d{{"a"}, {{"b", about(2)}}, about(3), about(4)};
  EXPECT(count_up(d.inputs.size(), d.time_offsets.at("b")->value, d.gyro_bias->value,
                  d.gyro_time_offset->value));
  const Motion m{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  EXPECT(count_up(m.drive, m.time, m.vx, m.vy, m.yaw_rate, m.cov_xx, m.cov_xy, m.cov_yy, m.cov_xw,
                  m.cov_yw, m.cov_ww));
  const Calibration c{Status::ok,
                      "a",
                      Frame::vehicle,
                      TurnSignal::gyro,
                      true,
                      {r},
                      {d},
                      {other},
                      {Finding{"b", "", ""}},
                      {"c"},
                      {"d"},
                      about(1),
                      2,
                      {m},
                      std::shared_ptr<const Diagnostics>()};
  EXPECT(c.status == Status::ok && c.frame == Frame::vehicle && c.turn_signal == TurnSignal::gyro &&
         c.metric && !c.diagnostics);
  EXPECT(c.reference + c.findings[0].code + c.advice[0] + c.assumptions[0] == "abcd");
  EXPECT(count_up(c.wheel_speed_factor->value, *c.mean_velocity_error, c.motion[0].vx) &&
         c.radars.size() + c.drives.size() + c.alternatives.size() == 3);
  const RadarCheck one{"a", Verdict::moved, about(1), about(2), about(3)};
  EXPECT(one.name == "a" && one.verdict == Verdict::moved &&
         count_up(one.yaw_change->value, one.x_change->value, one.y_change->value));
  const Check all{Verdict::missing, {one}, {2, 3}, 4, {"a"}, c};
  EXPECT(all.verdict == Verdict::missing && all.advice[0] == "a" && all.calibration.metric &&
         count_up(all.radars.size(), all.tolerance.yaw, all.tolerance.position,
                  *all.mean_velocity_error));
  const MonitorState state{1, true, c, {one, one}};
  EXPECT(count_up(state.time, state.alarms.size()) && state.enough_driven &&
         state.calibration.metric);
}

void use_options() {
  const CalibrateOptions c{"a",
                           Frame::vehicle,
                           Requirement::yaw,
                           Limits{1, 2, 3, 4},
                           {Mount{"b"}},
                           Baseline{"c", "d", 5},
                           std::pair{"e", "f"},
                           {{"a", 6}},
                           true,
                           false,
                           true,
                           7};
  EXPECT(c.reference + c.nominal[0].name + c.baseline->from + c.baseline->to +
             c.centre_between->first + c.centre_between->second ==
         "abcdef");
  EXPECT(count_up(c.limits.yaw, c.limits.axis, c.limits.position, c.limits.time_offset,
                  c.baseline->length, c.time_offsets.at("a"), c.threads));
  EXPECT(c.frame == Frame::vehicle && c.require == Requirement::yaw && c.paper && !c.motion &&
         c.diagnostics);
  const CheckOptions k{Tolerance{1, 2}, {{"a", 3}}, true, 4};
  EXPECT(count_up(k.tolerance.yaw, k.tolerance.position, k.time_offsets.at("a"), k.threads) &&
         k.diagnostics);
  const MonitorOptions m{{{"a", {}}}, {}, c, Calibration{}, {2, 3}, 4};
  EXPECT(count_up(m.radars.size(), m.tolerance.yaw, m.tolerance.position, m.history) &&
         m.defaults.doppler_sign == 1 && m.calibrate.paper && m.stored);
  const io::InputOptions i{1, 2, Axes::y_forward, true, 3, 4, 5, 6, {{"t", "a"}}, {{"t", "b"}}};
  EXPECT(count_up(*i.doppler_sign, *i.azimuth_sign, *i.rate, *i.window, *i.min_range,
                  *i.inlier_threshold));
  EXPECT(i.axes == Axes::y_forward && *i.upside_down &&
         i.columns.at("t") + i.units.at("t") == "ab");
  const io::ReadOptions r{i, {{"a", i}}, true, {Mount{"a"}}, false, 3, 4, [](double) {}};
  EXPECT(count_up(r.radars.size(), *r.all.azimuth_sign, r.seed, r.threads) &&
         r.allow_missing_radars && r.nominal.size() == 1 && !r.paper && r.progress);
  const io::DriveInputs d{{"a"}, "b", "c"};
  EXPECT(d.radars[0] + d.yaw_rate + d.poses == "abc");
  const io::ExportOptions x{io::ExportFormat::launch, "a", {{"r", "b"}}, "c"};
  EXPECT(x.format == io::ExportFormat::launch &&
         x.parent_frame + x.frames.at("r") + x.urdf == "abc");
}

void use_simulator_options() {
  const SimulatedNoise n{1, 2, 3, 4, 5, 6, 7, true, 8};
  EXPECT(count_up(n.azimuth, n.elevation, n.range, n.doppler, n.doppler_step, n.slow, n.velocity,
                  n.understated) &&
         n.heavy_tails && SimulatedNoise::none().doppler == 0);
  const SimulatedRadar r{Mount{"a"}, 1, 2, 3, 4, 5, 6, 7, 8, true, n, 9, 10, 11, 12, {}};
  EXPECT(count_up(r.rate, r.phase, r.jitter, r.time_offset, r.speed_factor, r.field_of_view,
                  r.max_range, r.detections, r.dropout_start, r.dropout_end, r.knock_time,
                  r.knock));
  EXPECT(r.mount.name == "a" && r.elevation && r.noise.heavy_tails && r.reading.doppler_sign == 1);
  const SimulatedGyro g{1, 2, 3, 4, true, 5, 6};
  EXPECT(
      count_up(g.rate, g.noise, g.bias, g.time_offset, g.wheel_speed_factor, g.wheel_speed_noise) &&
      g.wheel_speed);
  const SimulatedPoses p{1, 2, 3};
  EXPECT(count_up(p.rate, p.position_noise, p.yaw_noise));
  const SimulateOptions o{{r}, Trajectory::oval, 2, 3, 4, true, false, 5, false, g, p, 6};
  EXPECT(count_up(o.radars.size(), o.duration, o.start_time, o.tyre_slip, o.outlier_share, o.seed));
  EXPECT(o.trajectory == Trajectory::oval && o.reversing && !o.detections &&
         !o.persistent_targets && o.gyro && o.poses);
  const TrueMotion m{{1, 0, 0, 0}, 2, 3, 4};
  EXPECT(count_up(m.pose.time, m.vx, m.vy, m.yaw_rate));
  const SimulatedScan s{1, {2, {}, {}, {}, {}}, {3}, {4}, m};
  EXPECT(count_up(s.radar, s.scan.time, s.velocity.time, s.true_velocity.time) && s.motion.vx == 2);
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
  EXPECT(car_rig().size() == 5 && robot_rig().size() == 5 && has(version(), "1."));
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
  const Recording recording{{{{moved.finish(), from_scans.finish()}, {}, {}, {}}}, {}};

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

  const Recording recording = io::read_recording({{{velocities}, "", ""}});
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
  EXPECT(has(io::summary(stored.calibration), "right") && has(io::export_mounts(stored), "right"));
  EXPECT(has(io::to_html(stored, "typed"), "typed") && has(io::to_html(verdicts, stored), "right"));
  io::write_file("released_names.json", io::to_json(io::Result{stored.calibration, {}}));
  EXPECT(io::read_result("released_names.json").calibration.radars.size() == 2);
}

}  // namespace

int main(int argc, char** argv) try {
  EXPECT(argc == 2);
  use_enumerations();
  use_recordings();
  use_results();
  use_options();
  use_simulator_options();
  use_the_core();
  use_files(argv[1]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
