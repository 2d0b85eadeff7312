#include "cli/monitor_display.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <sstream>

#include "cli/outputs.hpp"
#include "support/angles.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"

namespace radarcal::cli {
namespace {

std::size_t terminal_columns() {
  constexpr std::size_t kUsual = 80;
  winsize size{};
  return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : kUsual;
}

std::string wrapped_words(const std::string& sentence) {
  const std::size_t columns = terminal_columns();
  std::istringstream words(io::escape(sentence));
  std::string text;
  std::size_t used = 0;
  for (std::string word; words >> word; text += word) {
    if (used > 0) text += used + word.size() < columns ? ' ' : '\n';
    used = (text.ends_with('\n') ? 0 : used) + word.size() + 1;
  }
  return text + '\n';
}

std::string precision_line(const Precision& precision) {
  const io::ShownUnit unit = io::unit_of(precision.quantity);
  const std::string width = std::isfinite(precision.half_width)
                                ? fmt::format("± {:.3f}", precision.half_width * unit.per_si)
                                : "undetermined";
  return fmt::format("  {:<12}{:>12} of {:>5g} {:<4}{:<9}{}\n", io::name_of(precision.quantity),
                     width, precision.limit * unit.per_si, unit.name,
                     precision.half_width <= precision.limit ? "reached" : "not yet",
                     io::escape(precision.radar));
}

std::string state_lines(const MonitorState& state) {
  std::string text = fmt::format("{:.1f} s: {}\n", state.time,
                                 !state.alarms.empty() ? "ALARM"
                                 : state.enough_driven ? "enough driven"
                                                       : "keep driving");
  for (const Precision& precision : state.precision) text += precision_line(precision);
  for (const RadarCheck& alarm : state.alarms) {
    text += fmt::format("  {} {}", io::escape(alarm.name),
                        alarm.verdict == Verdict::moved ? "has moved" : "is lost");
    if (alarm.yaw_change) text += fmt::format(": {:+.2f} deg", degrees(alarm.yaw_change->value));
    text += '\n';
  }
  if (!state.calibration.advice.empty()) text += wrapped_words(state.calibration.advice.front());
  return text;
}

}  // namespace

MonitorDisplay::MonitorDisplay(const Console& console)
    : console_(console), is_terminal_(&console.out == &std::cout && ::isatty(STDOUT_FILENO) != 0) {}

std::string MonitorDisplay::erasure() const {
  const auto lines = std::ranges::count(shown_, '\n');
  return lines == 0 ? "" : fmt::format("\x1b[{}A\x1b[J", lines);
}

void MonitorDisplay::show(const workflow::MonitorSession::Update& update) {
  if (!is_terminal_) return print(console_.out, update.line);
  const std::string erase = erasure();
  shown_ = state_lines(update.state);
  // Without the terminal's own wrapping, each line takes one row.
  print(console_.out, erase + "\x1b[?7l" + shown_ + "\x1b[?7h");
}

void MonitorDisplay::warn(const std::string& message) {
  print(console_.out, erasure());
  shown_.clear();
  console_.err << io::escape(message) << std::endl;
}

}  // namespace radarcal::cli
