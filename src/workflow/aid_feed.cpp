#include "workflow/aid_feed.hpp"

#include <utility>

#include "read/input/collector.hpp"
#include "read/ros/container/followed_bag.hpp"
#include "sync/aid_conventions.hpp"

namespace radarcal::workflow {

AidFeed::AidFeed(io::DriveInputs inputs, io::ReadOptions options)
    : inputs_(std::move(inputs)), options_(std::move(options)) {
  read();
}

void AidFeed::read() {
  findings_.clear();
  const auto collected = [&](const std::string& input, io::Content content) {
    if (input.empty()) return io::Collected();
    io::InputSpec spec = io::parse_input(input);
    spec.path = io::ros::present_name(spec.path);
    io::Progress unwatched({});
    io::Collected found = io::collect(io::find_source(spec), content, options_, unwatched);
    findings_.insert(findings_.end(), found.findings.begin(), found.findings.end());
    return found;
  };
  io::Collected poses = collected(inputs_.poses, io::Content::poses);
  io::Collected imu = collected(inputs_.imu, io::Content::imu);
  aids_ = {.yaw_rate = collected(inputs_.yaw_rate, io::Content::yaw_rate).yaw_rate,
           .poses = std::move(poses.poses),
           .imu = std::move(imu.imu),
           .poses_frame_id = poses.frame_id,
           .imu_frame_id = imu.frame_id};
  undo_conventions(aids_, kPoses, options_.poses.convention.value_or(""));
  undo_conventions(aids_, kImu, options_.imu.convention.value_or(""));
}

void AidFeed::read_again() {
  try {
    read();
  } catch (const InputError&) {
    return;
  }
}

void AidFeed::feed(Monitor& monitor, double time) {
  constexpr double kLead = 1;  // s, for the offset between the clocks
  const auto pass = [&](const auto& samples, std::size_t& fed) {
    for (; fed < samples.size() && samples[fed].time < time + kLead; ++fed)
      monitor.add(samples[fed]);
  };
  pass(aids_.yaw_rate, yaw_rates_fed_);
  pass(aids_.poses, poses_fed_);
  pass(aids_.imu, imu_fed_);
}

}  // namespace radarcal::workflow
