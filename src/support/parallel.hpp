#pragma once

#include <cstddef>
#include <functional>

namespace radarcal {

/// Runs `work(0)` to `work(count - 1)` on up to `threads` threads (0: every core; 1: the caller's
/// alone). If several throw, the lowest index wins, so errors do not depend on timing.
void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& work);

}  // namespace radarcal
