#include "support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <exception>
#include <thread>
#include <vector>

namespace radarcal {

void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& work) {
  const std::size_t wanted =
      threads > 0 ? static_cast<std::size_t>(threads) : std::thread::hardware_concurrency();
  std::vector<std::exception_ptr> errors(count);
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  const auto drain = [&] {
    while (!failed) {
      const std::size_t index = next++;
      if (index >= count) return;
      try {
        work(index);
      } catch (...) {
        errors[index] = std::current_exception();
        failed = true;
      }
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (std::size_t i = 1; i < std::min(wanted, count); ++i) helpers.emplace_back(drain);
    drain();
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

std::vector<IndexRun> runs_of(std::size_t count) {
  constexpr std::size_t kShortest = 48;
  constexpr std::size_t kMost = 8;
  const std::size_t parts = std::bit_floor(std::clamp<std::size_t>(count / kShortest, 1, kMost));
  std::vector<IndexRun> runs(parts);
  for (std::size_t k = 0; k < parts; ++k) runs[k] = {k * count / parts, (k + 1) * count / parts};
  return runs;
}

}  // namespace radarcal
