#include "cli/progress_bar.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <iostream>

namespace radarcal::cli {
namespace {

constexpr int kWidth = 40;

}  // namespace

ProgressBar::ProgressBar(std::ostream& err, io::ReadOptions& options) : terminal_(err) {
  if (&err != &std::cerr || ::isatty(STDERR_FILENO) == 0) return;
  using Clock = std::chrono::steady_clock;
  options.progress = [this, due = Clock::now() + std::chrono::milliseconds(500)](double share) {
    if (Clock::now() > due) show(share);
  };
}

ProgressBar::~ProgressBar() {
  if (percent_ >= 0) terminal_ << "\r\x1b[K" << std::flush;
}

void ProgressBar::show(double share) {
  const int percent = share > 0 ? static_cast<int>(100 * std::min(share, 1.0)) : 0;
  if (percent == percent_) return;
  percent_ = percent;
  const std::string bar(percent * kWidth / 100, '#');
  terminal_ << fmt::format("\rReading [{:<{}}] {:3}%", bar, kWidth, percent) << std::flush;
}

}  // namespace radarcal::cli
