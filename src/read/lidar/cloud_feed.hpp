// Hands clouds to the odometry, which works on one while the next is decoded.
#pragma once

#include <future>
#include <utility>

#include "radarcal/lidar.hpp"

namespace radarcal::io {

class CloudFeed {
 public:
  CloudFeed(LidarOdometry& odometry, int threads)
      : odometry_(odometry), policy_(threads == 1 ? std::launch::deferred : std::launch::async) {}

  bool wants(double time) const { return odometry_.wants(time); }

  void add(Cloud cloud) {
    wait();
    adding_ = std::async(policy_, [this, next = std::move(cloud)] { odometry_.add(next); });
    // The first cloud sets the clock that wants() reads.
    if (std::exchange(is_first_, false)) wait();
  }

  /// Throws what the odometry threw.
  void wait() {
    if (adding_.valid()) adding_.get();
  }

 private:
  LidarOdometry& odometry_;
  std::launch policy_;
  bool is_first_ = true;
  std::future<void> adding_;
};

}  // namespace radarcal::io
