// Hands a monitor the poses, the IMU and the gyro of files, in step with its scans.
#pragma once

#include <cstddef>
#include <vector>

#include "radarcal/io/read.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal::workflow {

class AidFeed {
 public:
  /// Reads the aids of `inputs`. Throws InputError.
  AidFeed(io::DriveInputs inputs, io::ReadOptions options);

  /// A drive with the aids alone.
  const Drive& aids() const { return aids_; }
  const std::vector<Finding>& findings() const { return findings_; }

  /// For files that grow. One that is caught in the middle of a write is read the next time.
  void read_again();

  /// What it has not yet handed over, up to a little after this stamp.
  void feed(Monitor& monitor, double time);

 private:
  void read();

  io::DriveInputs inputs_;
  io::ReadOptions options_;
  Drive aids_;
  std::vector<Finding> findings_;
  std::size_t yaw_rates_fed_ = 0;
  std::size_t poses_fed_ = 0;
  std::size_t imu_fed_ = 0;
};

}  // namespace radarcal::workflow
