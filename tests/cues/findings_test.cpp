// Each finding about one radar's scans: that it is made, and that its cure gives the right mounts.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "radarcal/calibrate.hpp"
#include "radarcal/simulate.hpp"
#include "support/angles.hpp"

namespace radarcal {
namespace {

using Change = std::function<void(Scan&, const SimulatedScan&)>;

/// A pair on a car. The second radar's scans are changed, and read as a user would have them read.
struct Case {
  SimulateOptions drive = {.radars = {car_rig()[0], car_rig()[3]}, .duration = 40, .seed = 6};
  Change change = {};
  RadarOptions options = {};
  float unit = 1;  ///< m/s

  SimulatedRadar& radar() { return drive.radars[1]; }

  Recording record() const {
    const SimulatedRadar& second = drive.radars[1];
    TrackBuilder sound(drive.radars[0].mount.name);
    TrackBuilder changed(second.mount.name, options);
    simulate(drive, [&](const SimulatedScan& one) {
      if (one.radar == 0) return sound.add(one.scan);
      Scan scan = one.scan;
      if (change) change(scan, one);
      for (float& doppler : scan.doppler) doppler *= unit;
      scan.time *= second.rate / options.rate.value_or(second.rate);
      changed.add(scan);
    });
    return {.drives = {{.radars = {sound.finish(), changed.finish()}}}};
  }

  Calibration run() const { return calibrate(record(), {.threads = 1, .refine = false}); }

  void apply(const Cure& cure) {
    ASSERT_EQ(cure.radar, radar().mount.name);
    if (cure.option == "doppler-sign") {
      options.doppler_sign = std::stoi(cure.value);
    } else if (cure.option == "rate") {
      options.rate = std::stod(cure.value);
    } else {
      ASSERT_EQ(cure.option, "unit");
      unit = cure.value == "doppler=km/h" ? 1 / 3.6F : cure.value == "doppler=mph" ? 0.44704F : 0;
      options.unit_stated = true;
    }
  }

  void expect_right(const Calibration& result) const {
    ASSERT_EQ(result.status, Status::ok) << ::testing::PrintToString(result.advice);
    const Mount& first = drive.radars[0].mount;
    const Mount& second = drive.radars[1].mount;
    const Estimate yaw = result.radars[1].yaw.value_or(Estimate{});
    EXPECT_NEAR(degrees(wrap_angle(yaw.value - second.yaw + first.yaw)), 0, 0.2);
    EXPECT_NEAR(std::hypot(result.radars[1].x.value_or(Estimate{}).value,
                           result.radars[1].y.value_or(Estimate{}).value),
                std::hypot(second.x - first.x, second.y - first.y), 0.1);
  }
};

bool has(const Calibration& result, const std::string& code) {
  return std::ranges::count(result.findings, code, &Finding::code) > 0;
}

Finding finding(const Case& one, const Calibration& result, const std::string& code) {
  for (const Finding& found : result.findings) {
    if (found.code == code && found.radar == one.drive.radars[1].mount.name) return found;
  }
  ADD_FAILURE() << "no " << code << ", but " << ::testing::PrintToString(result.advice);
  return {};
}

Finding refusal(const Case& one, const std::string& code) {
  const Calibration result = one.run();
  EXPECT_NE(result.status, Status::ok) << code;
  EXPECT_FALSE(result.radars[1].yaw) << code;
  return finding(one, result, code);
}

void expect_cured(Case one, const std::string& code) {
  SCOPED_TRACE(code);
  for (const Cure& cure : refusal(one, code).cure) one.apply(cure);
  one.expect_right(one.run());
}

void expect_mended(const Case& one, const std::string& code) {
  const Calibration result = one.run();
  finding(one, result, code);
  one.expect_right(result);
}

Change each_doppler(const std::function<float(float)>& change) {
  return [=](Scan& scan, const SimulatedScan&) {
    for (float& doppler : scan.doppler) doppler = change(doppler);
  };
}

Change times(float factor) {
  return each_doppler([=](float doppler) { return factor * doppler; });
}

Change moved(double x, double y, double yaw) {
  return [=](Scan& scan, const SimulatedScan&) {
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      const double ahead = scan.x[i];
      scan.x[i] = static_cast<float>(x + std::cos(yaw) * ahead - std::sin(yaw) * scan.y[i]);
      scan.y[i] = static_cast<float>(y + std::sin(yaw) * ahead + std::cos(yaw) * scan.y[i]);
    }
  };
}

TEST(ScanFindings, SoundScansHaveNone) {
  for (const bool from_frame_numbers : {false, true}) {
    Case one;
    if (from_frame_numbers) one.options.rate = one.radar().rate;
    const Calibration result = one.run();
    one.expect_right(result);
    EXPECT_TRUE(result.findings.empty()) << result.findings[0].message;
  }
}

TEST(ScanFindings, ASignAndAUnitAreCured) {
  expect_cured({.change = times(-1)}, "doppler_sign");
  expect_cured({.options = {.doppler_sign = -1}}, "doppler_sign");
  expect_cured({.change = times(3.6F)}, "doppler_unit");
  expect_cured({.change = times(-1 / 0.44704F)}, "doppler_unit");
}

TEST(ScanFindings, AStatedUnitIsBelieved) {
  const Case one{.change = times(3.6F), .options = {.unit_stated = true}};
  for (const Finding& found : one.run().findings) {
    EXPECT_EQ(found.message.find("detections of " + found.radar + " move as if"),
              std::string::npos);
  }
}

TEST(ScanFindings, AWrongRateIsAnsweredWithTheRightOne) {
  for (const double stated : {4.0, 10.0, 13.0, 30.0}) {
    SCOPED_TRACE(stated);
    Case one{.options = {.doppler_sign = stated == 10 ? -1 : 1, .rate = stated}};
    one.radar().rate = 14;
    expect_cured(one, "wrong_rate");
  }
  Case one{.change = times(3.6F)};
  one.options.rate = one.radar().rate;
  expect_cured(one, "doppler_unit");
}

// Under a wrong rate, some unit or sign moves each post on to another.
TEST(ScanFindings, EvenPostsUnderAWrongRateGiveNoVerdictOnUnitOrSign) {
  for (const double stated : {8.0, 10.0, 12.0, 18.0}) {
    Case one{.options = {.rate = stated}};
    one.drive.trajectory = Trajectory::straight;
    one.drive.duration = 10;
    one.drive.roadside = {.post_spacing = 4, .share = 1};
    one.drive.persistent_targets = false;
    for (const Finding& found : one.run().findings)
      EXPECT_FALSE(found.code.starts_with("doppler_")) << stated << found.message;
  }
}

TEST(ScanFindings, DopplerThatCannotBeUsedIsNamed) {
  refusal({.change = times(0)}, "doppler_zero");
  refusal({.change = each_doppler([](float doppler) { return std::abs(doppler); })},
          "doppler_unsigned");
  refusal({.change = [](Scan& scan, const SimulatedScan&) { scan = {scan.time}; }}, "blind");
  const Change compensate = [](Scan& scan, const SimulatedScan& truth) {
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      scan.doppler[i] += static_cast<float>(
          (scan.x[i] * truth.true_velocity.vx + scan.y[i] * truth.true_velocity.vy) /
          std::hypot(scan.x[i], scan.y[i]));
    }
  };
  refusal({.change = compensate}, "doppler_compensated");
}

TEST(ScanFindings, WhatCanBeMendedIsMendedAndSaid) {
  Case wrapped;
  wrapped.radar().errors.doppler_limit = 6;
  expect_mended(wrapped, "doppler_wrapped");
  Case body;
  body.radar().body_returns = 20;
  expect_mended(body, "own_body");
  Case accumulated;
  accumulated.radar().accumulated = 3;
  expect_mended(accumulated, "accumulated_scans");
}

TEST(ScanFindings, DopplerThatWrapsManyTimesOverIsRightOrNamed) {
  for (const double limit : {0.8, 1.5, 2.5}) {
    for (const std::size_t place : {0, 1, 3}) {
      SCOPED_TRACE(std::to_string(limit) + " m/s on radar " + std::to_string(place));
      Case one;
      one.drive.radars = {car_rig()[4], car_rig()[place]};
      one.radar().errors.doppler_limit = limit;
      const Calibration result = one.run();
      finding(one, result, "doppler_wrapped");
      if (result.radars[1].yaw) one.expect_right(result);
    }
  }
}

TEST(ScanFindings, PointsInTheVehiclesFrameAreRecognised) {
  refusal({.change = moved(-0.9, 0.8, radians(135))}, "points_moved");
  Case front{.change = moved(3.7, 0, 0)};
  std::swap(front.drive.radars[0], front.radar());
  refusal(front, "points_moved");
  const Case turned{.change = moved(0, 0, radians(135))};
  finding(turned, turned.run(), "view_off_axis");
  front.change = {};
  for (const double sign : {-1, 1}) {
    front.radar().errors = {.doppler_bias = sign * 0.05,
                            .doppler_lag = sign * 0.08,
                            .azimuth_scale = 1 + sign * 0.03,
                            .azimuth_curve = radians(0.4),
                            .target_height = 0.7};
    EXPECT_FALSE(has(front.run(), "points_moved")) << sign;
  }
}

TEST(ScanFindings, ATrackersGridIsNamed) {
  Case one;
  one.radar().errors.tracker_grid = 0.2;
  finding(one, one.run(), "cluster_list");
}

TEST(ScanFindings, OneRecordingGivenTwiceIsNamed) {
  const Case one;
  Recording recording = one.record();
  std::vector<Track>& radars = recording.drives[0].radars;
  const std::string name = radars[1].name;
  radars[1] = radars[0];
  radars[1].name = name;
  finding(one, calibrate(recording), "same_recording");
}

TEST(ScanFindings, ADenseCloudIsNotTakenForAnotherUnit) {
  Case one;
  one.drive.duration = 15;
  one.radar().elevation = true;
  one.radar().detections = 5000;
  const Calibration result = one.run();
  EXPECT_FALSE(has(result, "doppler_unit"));
  EXPECT_TRUE(result.radars[1].yaw);
}

}  // namespace
}  // namespace radarcal
