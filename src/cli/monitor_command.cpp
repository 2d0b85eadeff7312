#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <ostream>
#include <set>

#include "check/stamp_gate.hpp"
#include "cli/calibrate_options.hpp"
#include "cli/check_options.hpp"
#include "cli/frame_options.hpp"
#include "cli/inputs.hpp"
#include "cli/monitor_display.hpp"
#include "read/input/follow.hpp"
#include "read/input/sources.hpp"
#include "read/ros/ros.hpp"
#include "workflow/aid_feed.hpp"
#include "workflow/monitor_session.hpp"
#include "workflow/stored.hpp"

namespace radarcal::cli {
namespace {

using workflow::MonitorSession;

constexpr double kDefaultInterval = 5;  // s

/// Feeds a Monitor, and prints its state every `interval` seconds of data.
class Reporter {
 public:
  Reporter(MonitorSession& session, workflow::AidFeed& aids, bool aids_grow, double interval,
           const Console& console)
      : session_(session),
        aids_(aids),
        aids_grow_(aids_grow),
        interval_(interval),
        display_(console) {}

  template <typename Data>
  void add(const std::string& radar, const Data& data) {
    if (heard_.insert(radar).second && session_.is_unwatched(radar)) {
      warn("The calibration has no radar named " + radar + ", so it is not watched.");
    }
    session_.monitor().add(radar, data);
    reported_ = false;
    StampGate& gate = gates_[radar];
    const double before = gate.last();
    if (!gate.admits(data.time)) return;
    now_ = data.time;
    aids_.feed(session_.monitor(), now_);
    if (!due_ || now_ < before - StampGate::kJump) due_ = now_ + interval_;
    if (now_ < *due_) return;
    // Whole intervals keep the lines on one grid, and a gap in the data prints only one.
    *due_ += interval_ * (1 + std::floor((now_ - *due_) / interval_));
    report();
  }

  void warn(const std::string& message) { display_.warn(message); }

  const std::set<std::string>& heard() const { return heard_; }

  Exit finish() {
    if (!reported_) report();
    if (alarm_) return Exit::moved;
    return ever_enough_ ? Exit::done : Exit::undetermined;
  }

 private:
  void report() {
    if (aids_grow_) {
      aids_.read_again();
      aids_.feed(session_.monitor(), now_);
    }
    const MonitorSession::Update update = session_.solve();
    display_.show(update);
    reported_ = true;
    alarm_ = !update.state.alarms.empty();
    ever_enough_ = ever_enough_ || update.state.enough_driven;
  }

  MonitorSession& session_;
  workflow::AidFeed& aids_;
  bool aids_grow_;
  double interval_;
  MonitorDisplay display_;
  std::map<std::string, StampGate> gates_;
  double now_ = 0;
  std::set<std::string> heard_;
  std::optional<double> due_;
  bool reported_ = false;
  bool alarm_ = false;
  bool ever_enough_ = false;
};

/// A replay does not tell the radars' frame ids, so for a list of links the inputs are read once
/// before it; a stream cannot be, and its radars must have the names of their links.
Recording read_ahead(const workflow::Stored& stored, const Arguments& arguments,
                     const io::ReadOptions& reading, std::ostream& err) {
  const std::vector<std::string> inputs = arguments.operands();
  const auto is_stream = [&](const std::string& input) {
    return std::ranges::any_of(io::find_sources(io::parse_input(input), reading),
                               &io::Source::is_stream);
  };
  if (!stored.lists_links() || inputs.empty() || std::ranges::any_of(inputs, is_stream)) return {};
  return read_drives(arguments, reading, err);
}

Exit run_monitor(const Arguments& arguments, const Console& console) {
  const bool piped = arguments.operands().empty() && ::isatty(STDIN_FILENO) == 0;
  const std::vector<std::string> inputs =
      piped ? std::vector<std::string>{"-"} : required_inputs(arguments);
  io::ReadOptions reading = read_options(arguments);
  MonitorOptions options = {.tolerance = tolerance(arguments), .refine = arguments.has("--refine")};
  const bool follows = arguments.has("--follow");
  if (follows && (inputs.size() != 1 || inputs.front() == "-")) {
    throw InputError("--follow takes one bag: the folder or the first file that is being recorded");
  }
  const io::DriveInputs drive{inputs, arguments.text("--yaw-rate"), arguments.text("--poses"),
                              arguments.text("--imu")};
  std::optional<workflow::Stored> stored;
  if (arguments.has("--calibration")) {
    stored = workflow::read_stored(arguments.text("--calibration"), frame_options(arguments));
    reading = options_for_new_drive(*stored, reading, {drive});
  }
  if (follows) io::wait_for_ros_bag(io::parse_input(inputs.front()).path);
  workflow::AidFeed aids(drive, reading);
  if (stored) {
    Recording ahead = read_ahead(*stored, arguments, reading, console.err);
    options.expects_all_stored = !stored->lists_links();
    reading.nominal = workflow::by_radar_names(reading.nominal, ahead);
    ahead.drives.push_back(aids.aids());
    options.stored = calibration_to_watch(*stored, ahead);
  }
  options.calibrate = calibrate_options(arguments, reading);
  if (const auto history = arguments.find("--history")) options.history = history->positive();
  MonitorSession session(options, reading);
  const std::optional<Value> interval = arguments.find("--interval");

  Reporter reporter(session, aids, follows, interval ? interval->positive() : kDefaultInterval,
                    console);
  const auto add = [&](const std::string& radar, const auto& data) { reporter.add(radar, data); };
  const auto warn = [&](const Finding& finding) { reporter.warn(finding.message); };
  if (follows) {
    io::follow(inputs.front(), reading, add, warn);
  } else {
    for (const Finding& finding : aids.findings()) warn(finding);
    io::replay(inputs, reading, add, add, warn);
  }
  for (const Finding& finding : unused_names(arguments, reporter.heard())) warn(finding);
  return reporter.finish();
}

}  // namespace

Command monitor_command() {
  const OptionGroup options = {
      "Monitor",
      {
          {"--calibration", "FILE",
           "a result.json or nominal mounts to watch\n(default: the first good one of its own)"},
          tolerance_option(),
          {"--follow", "", "read a bag while it is being recorded, across its splits"},
          {"--yaw-rate", "INPUT", "a gyro or odometry"},
          {"--poses", "INPUT", "a sensor's trajectory, against which one radar can be watched"},
          {"--imu", "INPUT", "a gyro and an accelerometer, likewise"},
          {"--interval", "SECONDS", "of data between two lines (default 5)"},
          {"--history", "SECONDS", "of driving that are kept: 30 to 3600 (default 180)"},
          {"--refine", "", "also match landmarks, which takes several times as long"},
      }};
  return {.name = "monitor",
          .purpose = "Watch a stream of scans for a radar that moves, and advise what to drive",
          .operand = "INPUT...",
          .operand_help = std::string(kInputHelp) + ";\nnone, or -, is CSV on standard input",
          .groups = {options, calibration_options(), mounts_options(), input_options()},
          .examples = R"(  radarcal monitor drive.mcap --calibration result.json
  radarcal monitor --follow rosbag2_folder/
  tail -n +1 -f detections.csv | radarcal monitor --interval 10)",
          .run = run_monitor};
}

}  // namespace radarcal::cli
