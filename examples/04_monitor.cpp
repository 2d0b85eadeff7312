// The monitor in a vehicle's software: a sensor callback feeds it, and a worker thread solves.
// Here the callbacks come from replaying files.
//
//   04_monitor front.csv left.csv right.csv
#include <radarcal/io/read.hpp>
#include <radarcal/monitor.hpp>

#include <chrono>
#include <cstdio>
#include <future>
#include <string>

namespace {

constexpr double kSecondsBetweenSolves = 10;

void report(const radarcal::MonitorState& state) {
  std::printf("%7.1f s  %s\n", state.time, state.enough_driven ? "calibrated" : "keep driving");
  for (const radarcal::RadarCheck& alarm : state.alarms) {
    std::printf("           %s %s\n", alarm.name.c_str(),
                alarm.verdict == radarcal::Verdict::moved ? "has moved" : "is silent or blind");
  }
}

class CalibrationNode {
 public:
  // Called by the driver for every scan. It never waits for a solve.
  void on_scan(const std::string& radar, const radarcal::Scan& scan) {
    monitor_.add(radar, scan);

    if (solve_.valid() && solve_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
      report(solve_.get());
    }
    if (!solve_.valid() && scan.time >= next_solve_time_) {
      solve_ = std::async(std::launch::async, [this] { return monitor_.solve(); });
      next_solve_time_ = scan.time + kSecondsBetweenSolves;
    }
  }

  void on_shutdown() {
    if (solve_.valid()) report(solve_.get());
    report(monitor_.solve());
    if (const auto motion = monitor_.motion()) {
      std::printf("last velocity: vx %.2f  vy %.2f m/s\n", motion->vx, motion->vy);
    }
  }

 private:
  radarcal::Monitor monitor_;
  std::future<radarcal::MonitorState> solve_;
  double next_solve_time_ = 0;
};

}  // namespace

int main(int argc, char** argv) try {
  CalibrationNode node;
  radarcal::io::replay(
      {argv + 1, argv + argc}, {},
      [&](const std::string& radar, const radarcal::Scan& scan) { node.on_scan(radar, scan); },
      [](const auto&, const auto&) {});
  node.on_shutdown();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
