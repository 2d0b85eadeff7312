// Calibrates a rig, and uses the result with Eigen: each radar's first scan is moved into the
// reference radar's frame, and the joint covariance says how well each radar's distance from the
// last one is known.
//
//   05_eigen front.csv left.csv right.csv
#include <radarcal/calibrate.hpp>
#include <radarcal/eigen.hpp>
#include <radarcal/io/read.hpp>

#include <cmath>
#include <cstdio>

int main(int argc, char** argv) try {
  radarcal::io::DriveInputs drive;
  drive.radars.assign(argv + 1, argv + argc);
  const radarcal::Recording recording = radarcal::io::read_recording({drive});
  const radarcal::Calibration calibration = radarcal::calibrate(recording);
  const Eigen::MatrixXd covariance = radarcal::joint_covariance(calibration);
  if (calibration.status != radarcal::Status::ok || covariance.size() == 0) return 3;

  const Eigen::Isometry3d rig_from_last = radarcal::to_isometry(calibration.radars.back()).value();
  const Eigen::Index last = covariance.rows() - 6;
  for (std::size_t i = 0; i + 1 < calibration.radars.size(); ++i) {
    const radarcal::Track& track = recording.drives[0].radars[i];
    const Eigen::Isometry3d rig_from_radar = radarcal::to_isometry(calibration.radars[i]).value();
    const Eigen::Matrix3Xd points = radarcal::transform_points(rig_from_radar, track.samples.at(0));
    const Eigen::Vector3d centre = points.rowwise().mean();

    // The errors of two mounts are correlated, so their difference needs the cross terms.
    const auto own = static_cast<Eigen::Index>(6 * i);
    const Eigen::Matrix2d spread =
        covariance.block<2, 2>(own, own) + covariance.block<2, 2>(last, last) -
        covariance.block<2, 2>(own, last) - covariance.block<2, 2>(last, own);
    const Eigen::Vector2d line =
        (rig_from_radar.translation() - rig_from_last.translation()).head<2>();
    std::printf("%-12s distance %.3f m, sigma %.3f m; points around (%.1f, %.1f)\n",
                track.name.c_str(), line.norm(), std::sqrt(line.dot(spread * line)) / line.norm(),
                centre.x(), centre.y());
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
