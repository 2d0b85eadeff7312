#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <set>

#include "cli/calibrate_options.hpp"
#include "cli/check_options.hpp"
#include "cli/frame_options.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "read/input/sources.hpp"
#include "workflow/monitor_session.hpp"
#include "workflow/stored.hpp"
#include "write/output/escape.hpp"

namespace radarcal::cli {
namespace {

using workflow::MonitorSession;

constexpr double kDefaultInterval = 5;  // s

/// Feeds a Monitor, and prints its state every `interval` seconds of data.
class Reporter {
 public:
  Reporter(MonitorSession& session, double interval, const Console& console)
      : session_(session), interval_(interval), console_(console) {}

  template <typename Data>
  void add(const std::string& radar, const Data& data) {
    if (heard_.insert(radar).second && session_.is_unwatched(radar)) {
      warn("The calibration has no radar named " + radar + ", so it is not watched.");
    }
    session_.monitor().add(radar, data);
    reported_ = false;
    if (!due_) due_ = data.time + interval_;
    if (data.time < *due_) return;
    // Whole intervals keep the lines on one grid, and a gap in the data prints only one.
    *due_ += interval_ * (1 + std::floor((data.time - *due_) / interval_));
    report();
  }

  void warn(const std::string& message) { console_.err << io::escape(message) << std::endl; }

  const std::set<std::string>& heard() const { return heard_; }

  Exit finish() {
    if (!reported_) report();
    if (alarm_) return Exit::moved;
    return ever_enough_ ? Exit::done : Exit::undetermined;
  }

 private:
  void report() {
    const auto [state, line] = session_.solve();
    print(console_.out, line);
    reported_ = true;
    alarm_ = !state.alarms.empty();
    ever_enough_ = ever_enough_ || state.enough_driven;
  }

  MonitorSession& session_;
  double interval_;
  Console console_;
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
  if (arguments.has("--calibration")) {
    const workflow::Stored stored =
        workflow::read_stored(arguments.text("--calibration"), frame_options(arguments));
    reading = options_for_new_drive(stored, reading);
    const Recording ahead = read_ahead(stored, arguments, reading, console.err);
    options.stored = calibration_to_watch(stored, ahead);
    reading.nominal = workflow::by_radar_names(reading.nominal, ahead);
  }
  options.calibrate = calibrate_options(arguments, reading);
  if (const auto history = arguments.find("--history")) options.history = history->positive();
  MonitorSession session(options, reading);
  const std::optional<Value> interval = arguments.find("--interval");

  Reporter reporter(session, interval ? interval->positive() : kDefaultInterval, console);
  const auto add = [&](const std::string& radar, const auto& data) { reporter.add(radar, data); };
  const auto warn = [&](const Finding& finding) { reporter.warn(finding.message); };
  io::replay(inputs, reading, add, add, warn);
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
          {"--interval", "SECONDS", "of data between two lines (default 5)"},
          {"--history", "SECONDS", "of driving that are kept: 30 to 3600 (default 180)"},
          {"--refine", "", "also align the targets, which takes several times as long"},
      }};
  return {.name = "monitor",
          .purpose = "Watch a stream of scans for a radar that moves, printing JSON lines",
          .operand = "INPUT...",
          .operand_help = std::string(kInputHelp) + ";\nnone, or -, is CSV on standard input",
          .groups = {options, calibration_options(), mounts_options(), input_options()},
          .examples = R"(  radarcal monitor drive.mcap --calibration result.json
  tail -n +1 -f detections.csv | radarcal monitor --interval 10)",
          .run = run_monitor};
}

}  // namespace radarcal::cli
