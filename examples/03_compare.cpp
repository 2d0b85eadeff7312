// A stored result beside the true mounts, both in the frame of the reference radar.
//
//   03_compare result.json mounts.csv
#include <radarcal/io/read.hpp>

#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

constexpr double kPi = 3.141592653589793;

const radarcal::Mount& find_mount(const std::vector<radarcal::Mount>& mounts,
                                  const std::string& name) {
  for (const radarcal::Mount& mount : mounts) {
    if (mount.name == name) return mount;
  }
  throw std::runtime_error("there is no mount named " + name);
}

radarcal::Mount seen_from(const radarcal::Mount& origin, radarcal::Mount mount) {
  const double dx = mount.x - origin.x;
  const double dy = mount.y - origin.y;
  mount.x = std::cos(origin.yaw) * dx + std::sin(origin.yaw) * dy;
  mount.y = std::cos(origin.yaw) * dy - std::sin(origin.yaw) * dx;
  mount.yaw = std::remainder(mount.yaw - origin.yaw, 2 * kPi);
  return mount;
}

void print_pair(const radarcal::Quantity& found, double truth, double scale) {
  std::printf(" | %8.3f %8.3f", found ? scale * found->value : NAN, scale * truth);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: 03_compare result.json mounts.csv");
  const radarcal::Calibration calibration = radarcal::io::read_result(argv[1]).calibration;
  const std::vector<radarcal::Mount> mounts = radarcal::io::read_mounts(argv[2]);
  const radarcal::Mount origin = calibration.frame == radarcal::Frame::reference
                                     ? find_mount(mounts, calibration.reference)
                                     : radarcal::Mount{};

  std::printf("%-12s | %8s %8s | %8s %8s | %8s %8s\n", "radar", "yaw/deg", "truth", "x/m", "truth",
              "y/m", "truth");
  for (const radarcal::RadarCalibration& radar : calibration.radars) {
    const radarcal::Mount truth = seen_from(origin, find_mount(mounts, radar.name));
    std::printf("%-12s", radar.name.c_str());
    print_pair(radar.yaw, truth.yaw, 180 / kPi);
    print_pair(radar.x, truth.x, 1);
    print_pair(radar.y, truth.y, 1);
    std::printf("\n");
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
