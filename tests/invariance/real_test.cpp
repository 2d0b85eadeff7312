// What loses nothing of a real drive changes nothing of its rig.
#include <gtest/gtest.h>

#include "drives.hpp"
#include "invariance/same_rig.hpp"
#include "radarcal/io/read.hpp"
#include "shared_data.hpp"

namespace radarcal::testing {
namespace {

class RealDrive : public ::testing::TestWithParam<const char*> {
 protected:
  static Recording read(std::uint64_t seed = 0, bool with_poses = false) {
    io::DriveInputs inputs;
    inputs.radars = {shared_data(GetParam())};
    if (with_poses) inputs.poses = shared_data(GetParam()) + "/reference/poses.csv";
    return io::read_recording({inputs}, {.seed = seed});
  }

  // Two transforms miss the aim of a quarter, and move a tracker along the road by up to 0.33 of
  // its half-width. There a position trades against a lag, which the drive only just shows.
  static double share_of_x(const std::string& known_to_miss) {
    return GetParam() == known_to_miss ? 0.35 : 0.25;
  }
};

TEST_P(RealDrive, GivesOneRigFromAnyReferenceInAnyOrder) {
  SKIP_WITHOUT_SHARED_DATA();
  const Recording recording = read();
  const Calibration expected = calibrate(recording);
  expect_any_reference_gives(expected, recording);
  expect_same_result(expected, calibrate(in_reverse_order(recording)));
}

TEST_P(RealDrive, GivesOneRigWithAnySeedAndClock) {
  SKIP_WITHOUT_SHARED_DATA();
  const Recording recording = read();
  const Calibration expected = calibrate(recording);
  {
    SCOPED_TRACE("seed");
    expect_same_result(expected, calibrate(read(1)), share_of_x("delphi-esr"));
  }
  for (const double seconds : {-0.37, 0.81}) {
    SCOPED_TRACE(seconds);
    expect_same_result(expected,
                       calibrate(with_clock_shifted(recording, seconds < 0 ? 0 : 1, seconds)));
  }
}

TEST_P(RealDrive, GivesOneRigInAnyFrameWithThePosesOfAnySensor) {
  SKIP_WITHOUT_SHARED_DATA();
  const Recording recording = read(0, true);
  const Calibration expected = calibrate(recording);
  for (const Frame frame : {Frame::vehicle, Frame::poses})
    expect_same_rig(expected, calibrate(recording, {.frame = frame}));
  const Mount camera{"camera", 1.5, 0.1, -kPi / 2, 1.4, -kPi / 2};
  expect_same_result(expected, calibrate(with_poses_of(camera, recording)),
                     share_of_x("nuscenes-0061"));
}

INSTANTIATE_TEST_SUITE_P(Invariance, RealDrive,
                         ::testing::Values("radarscenes-108", "nuscenes-0061", "nuscenes-0916",
                                           "nuscenes-0655", "delphi-esr"));

}  // namespace
}  // namespace radarcal::testing
