// The mounts of a rig from one drive, against the first radar.
//
//   02_calibrate front.csv left.csv right.csv
#include <radarcal/calibrate.hpp>
#include <radarcal/io/read.hpp>

#include <cstdio>
#include <string>

namespace {

// A quantity is empty where the drive does not determine it.
void print(const char* label, const radarcal::Quantity& quantity) {
  if (quantity) {
    std::printf("  %s %7.3f [%7.3f, %7.3f]", label, quantity->value, quantity->low, quantity->high);
  } else {
    std::printf("  %s undetermined", label);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  radarcal::io::DriveInputs drive;
  drive.radars.assign(argv + 1, argv + argc);
  const radarcal::Recording recording = radarcal::io::read_recording({drive});

  const radarcal::Calibration calibration = radarcal::calibrate(recording);

  for (const radarcal::RadarCalibration& radar : calibration.radars) {
    std::printf("%-12s", radar.name.c_str());
    print("yaw/rad", radar.yaw);
    print("x/m", radar.x);
    print("y/m", radar.y);
    std::printf("\n");
  }
  for (const std::string& advice : calibration.advice) std::printf("%s\n", advice.c_str());
  return calibration.status == radarcal::Status::ok ? 0 : 3;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
