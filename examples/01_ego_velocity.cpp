// A radar's own velocity from each of its scans.
//
//   01_ego_velocity front.csv
#include <radarcal/ego_velocity.hpp>
#include <radarcal/io/read.hpp>

#include <cstdio>
#include <string>

namespace {

void on_scan(const std::string& radar, const radarcal::Scan& scan) {
  const radarcal::EgoEstimate estimate = radarcal::estimate_ego_velocity(scan);
  if (!estimate.velocity) {
    std::printf("%s %8.3f s  no velocity\n", radar.c_str(), scan.time);
    return;
  }
  std::printf("%s %8.3f s  vx %6.2f  vy %6.2f m/s  from %zu of %zu detections\n", radar.c_str(),
              scan.time, estimate.velocity->vx, estimate.velocity->vy, estimate.inliers.size(),
              scan.doppler.size());
}

}  // namespace

int main(int argc, char** argv) try {
  radarcal::io::replay({argv + 1, argv + argc}, {}, on_scan, [](const auto&, const auto&) {});
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
