#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace radarcal {

/// Runs `work(0)` to `work(count - 1)` on up to `threads` threads (0: every core; 1: the caller's
/// alone). If several throw, the lowest index wins, so errors do not depend on timing.
void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& work);

struct IndexRun {
  std::size_t first = 0;
  std::size_t end = 0;
};

/// Cuts `count` items into a few runs, each long enough to be worth a thread. The cuts do not
/// depend on the number of threads, so neither do sums that are taken run by run.
std::vector<IndexRun> runs_of(std::size_t count);

}  // namespace radarcal
