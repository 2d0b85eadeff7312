#pragma once

#include <array>

namespace radarcal::cli {

/// While it lives, SIGINT, SIGTERM and SIGHUP wait for check(), so that destructors remove what is
/// half written. The signal is raised again when it goes out of scope.
class Interruption {
 public:
  Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption();

  /// Throws if a signal has come.
  static void check();

 private:
  std::array<void (*)(int), 3> previous_ = {};
};

}  // namespace radarcal::cli
