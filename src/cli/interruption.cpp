#include "cli/interruption.hpp"

#include <atomic>
#include <csignal>
#include <stdexcept>

namespace radarcal::cli {
namespace {

constexpr std::array kSignals = {SIGINT, SIGTERM, SIGHUP};

std::atomic<int> received = 0;

}  // namespace

Interruption::Interruption() {
  for (std::size_t i = 0; i < kSignals.size(); ++i) {
    previous_[i] = std::signal(kSignals[i], [](int signal) { received = signal; });
    if (previous_[i] == SIG_IGN) std::signal(kSignals[i], SIG_IGN);  // as under nohup
  }
}

Interruption::~Interruption() {
  for (std::size_t i = 0; i < kSignals.size(); ++i) std::signal(kSignals[i], previous_[i]);
  if (const int signal = received.exchange(0)) std::raise(signal);
}

void Interruption::check() {
  if (received != 0) throw std::runtime_error("interrupted");
}

}  // namespace radarcal::cli
