#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <iosfwd>
#include <string>

namespace radarcal::cli {

/// Shows that a stage is at work, if `err` is a terminal: a bar where its share is known, and else
/// the time that it has taken. It appears only once the stage has proved long, and is wiped when it
/// goes out of scope.
class Progress {
 public:
  Progress(std::ostream& err, const std::string& stage);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Takes the share that is done.
  std::function<void(double)> callback();

 private:
  void draw(std::ostream& terminal, const std::string& stage, const std::future<void>& done);

  std::atomic<double> share_ = -1;
  std::promise<void> done_;
  std::future<void> drawing_;
};

template <typename Work>
auto with_progress(std::ostream& err, const std::string& stage, Work work) {
  const Progress progress(err, stage);
  return work();
}

}  // namespace radarcal::cli
