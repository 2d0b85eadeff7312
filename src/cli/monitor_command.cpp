#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <set>

#include "cli/calibrate_options.hpp"
#include "cli/check_options.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "io/output/escape.hpp"
#include "io/output/json.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal::cli {
namespace {

constexpr double kDefaultInterval = 5;  // s

bool has_radar(const Calibration& calibration, const std::string& name) {
  return std::any_of(calibration.radars.begin(), calibration.radars.end(),
                     [&](const RadarCalibration& radar) { return radar.name == name; });
}

/// Feeds a Monitor, and prints its state every `interval` seconds of data.
class Session {
 public:
  Session(const MonitorOptions& options, double interval, const Console& console)
      : monitor_(options),
        stored_(options.stored),
        basis_(options.stored.value_or(Calibration())),
        interval_(interval),
        console_(console) {}

  template <typename Data>
  void add(const std::string& radar, const Data& data) {
    if (heard_.insert(radar).second && stored_ && !has_radar(*stored_, radar)) {
      warn("The calibration has no radar named " + radar + ", so it is not watched.");
    }
    monitor_.add(radar, data);
    reported_ = false;
    if (!due_) due_ = data.time + interval_;
    if (data.time < *due_) return;
    // Whole intervals keep the lines on one grid, and a gap in the data prints only one.
    *due_ += interval_ * (1 + std::floor((data.time - *due_) / interval_));
    report();
  }

  void warn(const std::string& message) { console_.err << io::escape(message) << std::endl; }

  Exit finish() {
    if (!reported_) report();
    if (alarm_) return Exit::moved;
    return ever_enough_ ? Exit::done : Exit::undetermined;
  }

 private:
  void report() {
    const MonitorState state = monitor_.solve();
    if (state.enough_driven) basis_ = state.calibration;
    print(console_.out, io::to_json_line(state, monitor_.motion(), basis_));
    reported_ = true;
    alarm_ = !state.alarms.empty();
    ever_enough_ = ever_enough_ || state.enough_driven;
  }

  Monitor monitor_;
  std::optional<Calibration> stored_;
  Calibration basis_;  ///< the newest good calibration, on which the motion rests
  double interval_;
  Console console_;
  std::set<std::string> heard_;
  std::optional<double> due_;
  bool reported_ = false;
  bool alarm_ = false;
  bool ever_enough_ = false;
};

Exit run_monitor(const Arguments& arguments, const Console& console) {
  const bool piped = arguments.operands().empty() && ::isatty(STDIN_FILENO) == 0;
  const std::vector<std::string> inputs =
      piped ? std::vector<std::string>{"-"} : required_inputs(arguments);
  std::optional<io::Result> stored;
  if (arguments.has("--calibration")) stored = stored_calibration(arguments);
  const io::ReadOptions reading = stored ? stored->read_options : read_options(arguments);
  MonitorOptions options = monitor_options(arguments, reading);
  if (stored) options.stored = stored->calibration;
  const std::optional<Value> interval = arguments.find("--interval");

  Session session(options, interval ? interval->positive() : kDefaultInterval, console);
  const auto add = [&](const std::string& radar, const auto& data) { session.add(radar, data); };
  const auto warn = [&](const Finding& finding) { session.warn(finding.message); };
  io::replay(inputs, reading, add, add, warn);
  return session.finish();
}

}  // namespace

Command monitor_command() {
  const OptionGroup options = {
      "Monitor",
      {
          {"--calibration", "FILE",
           "a result.json or nominal mounts to watch\n(default: the first good one of its own)"},
          tolerance_option(),
          {"--interval", "SECONDS", "of data between two lines (default 5)"},
          {"--history", "SECONDS", "of driving that are kept: 30 to 3600 (default 180)"},
      }};
  return {.name = "monitor",
          .purpose = "Watch a stream of scans for a radar that moves, printing JSON lines",
          .operand = "INPUT...",
          .operand_help = std::string(kInputHelp) + ";\nnone, or -, is CSV on standard input",
          .groups = {options, calibration_options(), input_options()},
          .examples = R"(  radarcal monitor drive.mcap --calibration result.json
  tail -n +1 -f detections.csv | radarcal monitor --interval 10)",
          .run = run_monitor};
}

}  // namespace radarcal::cli
