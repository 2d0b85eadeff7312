// Shares the work on scans among the threads that have no file to read.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>

namespace radarcal::io {

class WorkQueue {
 public:
  /// The jobs of one lane run one at a time and in order, so threads never change a result.
  class Lane {
    friend WorkQueue;
    std::size_t unfinished_ = 0;
    bool running_ = false;
    std::exception_ptr error_;
  };

  /// Runs `produce(0)` to `produce(count - 1)` on up to `threads` threads (0: every core). Threads
  /// that are left over run jobs meanwhile.
  void run(std::size_t count, int threads, const std::function<void(std::size_t)>& produce);

  /// The caller runs jobs itself while many are waiting, which bounds their memory.
  void submit(Lane& lane, std::function<void()> job);

  /// Returns once the lane is idle, with the first exception of its jobs if there was one.
  std::exception_ptr drain(Lane& lane);

 private:
  struct Job {
    Lane* lane = nullptr;
    std::function<void()> work;
  };

  void work_while(std::unique_lock<std::mutex>& lock, const std::function<bool()>& needed);

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> jobs_;
  std::size_t producers_ = 0;
  std::size_t spare_threads_ = 0;
};

}  // namespace radarcal::io
