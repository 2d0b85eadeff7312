#include <radarcal/calibrate.hpp>
#include <radarcal/simulate.hpp>

#include <cmath>
#include <cstdio>

static_assert(__cplusplus == 201703L, "radarcal must not raise its consumer's standard");

int main() {
  radarcal::SimulateOptions drive;
  drive.radars = radarcal::pair_rig();
  drive.trajectory = radarcal::Trajectory::figure_of_eight;
  drive.duration = 30;
  drive.detections = false;

  const radarcal::Calibration result = radarcal::calibrate(radarcal::simulate_recording(drive));

  const radarcal::Quantity& yaw = result.radars.at(1).yaw;
  const double truth = drive.radars[1].mount.yaw - drive.radars[0].mount.yaw;
  std::printf("yaw %g rad, truly %g\n", yaw ? yaw->value : NAN, truth);
  return yaw && std::abs(yaw->value - truth) < 0.02 ? 0 : 1;
}
