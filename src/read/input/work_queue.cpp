#include "read/input/work_queue.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "support/parallel.hpp"

namespace radarcal::io {
namespace {

constexpr std::size_t kJobsPerSpareThread = 8;
constexpr std::size_t kMostSpareThreads = 15;  // One reader cannot feed more.

std::exception_ptr attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (...) {
    return std::current_exception();
  }
  return nullptr;
}

}  // namespace

void WorkQueue::run(std::size_t count, int threads,
                    const std::function<void(std::size_t)>& produce) {
  const std::size_t cores = threads > 0 ? static_cast<std::size_t>(threads)
                                        : std::max(1U, std::thread::hardware_concurrency());
  producers_ = count;
  // Indices are taken in order, so a thread turns to jobs only once every producer has started.
  parallel_for(count + std::min(cores - 1, kMostSpareThreads), threads, [&](std::size_t index) {
    if (index >= count) {
      std::unique_lock lock(mutex_);
      ++spare_threads_;
      work_while(lock, [&] { return producers_ > 0; });
      return;
    }
    const std::exception_ptr error = attempt([&] { produce(index); });
    const std::lock_guard lock(mutex_);
    --producers_;
    changed_.notify_all();
    if (error) std::rethrow_exception(error);
  });
}

void WorkQueue::submit(Lane& lane, std::function<void()> job) {
  std::unique_lock lock(mutex_);
  jobs_.push_back({&lane, std::move(job)});
  ++lane.unfinished_;
  changed_.notify_all();
  work_while(lock, [&] {
    return lane.unfinished_ > 0 && jobs_.size() > kJobsPerSpareThread * spare_threads_;
  });
}

std::exception_ptr WorkQueue::drain(Lane& lane) {
  std::unique_lock lock(mutex_);
  work_while(lock, [&] { return lane.unfinished_ > 0; });
  return lane.error_;
}

void WorkQueue::work_while(std::unique_lock<std::mutex>& lock,
                           const std::function<bool()>& needed) {
  while (needed()) {
    const auto next = std::find_if(jobs_.begin(), jobs_.end(),
                                   [](const Job& job) { return !job.lane->running_; });
    if (next == jobs_.end()) {
      changed_.wait(lock);
      continue;
    }
    Lane& lane = *next->lane;
    std::function<void()> work = std::move(next->work);
    jobs_.erase(next);
    lane.running_ = true;
    lock.unlock();
    if (!lane.error_) lane.error_ = attempt(work);
    work = nullptr;
    lock.lock();
    lane.running_ = false;
    --lane.unfinished_;
    changed_.notify_all();
  }
}

}  // namespace radarcal::io
