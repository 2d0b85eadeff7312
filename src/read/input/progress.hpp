#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <utility>

#include "read/input/sources.hpp"

namespace radarcal::io {

/// Sums the bytes that several threads have read, and reports their share in small steps.
class Progress {
 public:
  explicit Progress(std::function<void(double)> report) : report_(std::move(report)) {}

  void expect(const Source& source) {
    if (report_) total_ += size_of(source);
  }

  void advance(std::uint64_t bytes) {
    constexpr double kStep = 0.005;
    if (!report_ || total_ == 0) return;
    const std::lock_guard lock(mutex_);
    done_ += bytes;
    const double share = static_cast<double>(done_) / static_cast<double>(total_);
    if (share < reported_ + kStep || share >= 1) return;
    reported_ = share;
    report_(share);
  }

  void finish() const {
    if (report_) report_(1);
  }

 private:
  std::function<void(double)> report_;
  std::mutex mutex_;
  std::uint64_t total_ = 0;
  std::uint64_t done_ = 0;
  double reported_ = 0;
};

}  // namespace radarcal::io
