#include "cli/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <iostream>

namespace radarcal::cli {
namespace {

constexpr int kBarWidth = 40;
constexpr std::chrono::milliseconds kTick(500);

}  // namespace

Progress::Progress(std::ostream& err, const std::string& stage) {
  if (&err != &std::cerr || ::isatty(STDERR_FILENO) == 0) return;
  drawing_ = std::async(std::launch::async, &Progress::draw, this, std::ref(err), stage,
                        done_.get_future());
}

Progress::~Progress() {
  done_.set_value();
  if (drawing_.valid()) drawing_.wait();
}

std::function<void(double)> Progress::callback() {
  return [this](double share) { share_ = share; };
}

void Progress::draw(std::ostream& terminal, const std::string& stage,
                    const std::future<void>& done) {
  int ticks = 0;
  while (done.wait_for(kTick) == std::future_status::timeout) {
    const std::chrono::duration<double> taken = ++ticks * kTick;
    const double share = std::min(share_.load(), 1.0);
    std::string line = fmt::format("\r{} ({:.1f} s)", stage, taken.count());
    if (share >= 0) {
      const std::string bar(static_cast<std::size_t>(share * kBarWidth), '#');
      line = fmt::format("\r{} [{:<{}}] {:3.0f}%", stage, bar, kBarWidth, 100 * share);
    }
    terminal << line << std::flush;
  }
  if (ticks > 0) terminal << "\r\x1b[K" << std::flush;
}

}  // namespace radarcal::cli
