// The whole rig, and a rig over time.
#include "check/verdicts.hpp"

namespace radarcal {
namespace {

using namespace testing;

constexpr double kDay = 86400;         // s
constexpr double kMarch = 1772438400;  // s: 2026-03-02 08:00 UTC

Verdict rig_verdict(const Check& result) {
  return result.rig ? result.rig->verdict : Verdict::missing;
}

TEST(Rig, AFileThatIsWrongForEveryRadarAlikeDoesNotHold) {
  for (const auto& radars : {car_rig(), pair_rig()}) {
    const SimulateOptions options = town_drive(radars, true, 4, 40);
    const Recording recording = simulate_recording(options);
    const auto check_with = [&](double Mount::*number, double error) {
      std::vector<Mount> mounts = mounts_of(options);
      for (Mount& mount : mounts) mount.*number += error;
      return check(calibration_from_mounts(mounts), recording, {.refine = false});
    };
    EXPECT_EQ(rig_verdict(check_with(&Mount::x, 0)), Verdict::holds);

    const Check turned = check_with(&Mount::yaw, radians(2));
    EXPECT_EQ(turned.verdict, Verdict::moved);
    EXPECT_EQ(rig_verdict(turned), Verdict::moved);
    EXPECT_NEAR(degrees(value(turned.rig.value_or(RadarCheck{}).yaw_change)), -2, 0.15);

    const Check shifted = check_with(&Mount::x, -1.4);
    EXPECT_EQ(shifted.verdict, Verdict::moved);
    EXPECT_EQ(verdicts(shifted), std::vector(radars.size(), Verdict::holds));
    EXPECT_NEAR(value(shifted.rig.value_or(RadarCheck{}).x_change), 1.4, 0.15);
    EXPECT_TRUE(mentions(shifted.advice, "--axle-at"));
  }
}

/// A result of `day` in the frame of the first radar. Each yaw has noise of `sigma` degrees, and
/// the covariance states `stated`.
Calibration result_of_day(int day, const std::vector<double>& turned, Random& random,
                          double sigma = 0.03, double stated = 0.03) {
  const std::size_t count = turned.size();
  Calibration result{Status::ok, "0", Frame::reference};
  result.drives = {{.inputs = {"day" + std::to_string(day)}, .start_time = kMarch + day * kDay}};
  result.posterior.random.resize(36 * count * count);
  const double origin = turned[0] + sigma * random.normal();
  for (std::size_t k = 0; k < count; ++k) {
    const double yaw =
        k == 0 ? 0 : static_cast<double>(k) + radians(turned[k] + sigma * random.normal() - origin);
    const double reach = k == 0 ? 0 : radians(3 * stated);
    result.radars.push_back(
        {.name = std::to_string(k), .yaw = Estimate{yaw, yaw - reach, yaw + reach}});
    result.posterior.mounts.push_back({std::to_string(k), 0, 0, yaw});
    for (std::size_t other = 1; other < count && k > 0; ++other) {
      result.posterior.random[(6 * k + 5) * 6 * count + 6 * other + 5] =
          (k == other ? 2 : 1) * radians(stated) * radians(stated);
    }
  }
  result.posterior.total = result.posterior.random;
  return result;
}

template <typename ResultOf>
Check fortnight(std::size_t radars, const ResultOf& result_of) {
  Random unused(0);
  const Calibration stored = result_of_day(-1, std::vector(radars, 0.0), unused, 0);
  std::vector<Check> checks;
  for (int day = 13; day >= 0; --day) checks.push_back(compare(stored, result_of(day)));
  return over_time(checks);
}

std::ptrdiff_t trends_in(const Check& result) {
  return std::ranges::count_if(result.radars,
                               [](const auto& one) { return one.step.has_value(); }) +
         std::ranges::count_if(result.radars,
                               [](const auto& one) { return one.creep.has_value(); });
}

TEST(History, DatesAStepOfTheReferenceAndFindsAnotherRadarsCreep) {
  Random random(1);
  const Check result = fortnight(5, [&](int day) {
    return result_of_day(day, {day >= 6 ? 0.3 : 0, 0, 0, -0.02 * day, 0}, random, 0.02, 0.02);
  });
  ASSERT_EQ(result.history.size(), 14U);
  EXPECT_EQ(result.history.front().inputs, std::vector<std::string>{"day0"});
  EXPECT_EQ(trends_in(result), 2);
  const Step step = result.radars[0].step.value_or(Step{});
  EXPECT_EQ(step.drive, 6U);
  EXPECT_NEAR(degrees(step.yaw.value), 0.3, 0.04);
  EXPECT_NEAR(degrees(value(result.radars[3].creep)) * kDay, -0.02, 0.005);
  EXPECT_TRUE(mentions(result.advice, "before day6 (2026-03-08 08:00 UTC)"));
}

TEST(History, KeepsItsRateOfFalseAlarmsEvenIfTheCovarianceIsTooSmall) {
  Random random(2);
  for (const double understated : {1.0, 3.0}) {
    int alarms = 0;
    for (int trial = 0; trial < 200; ++trial) {
      const Check result = fortnight(4, [&](int day) {
        return result_of_day(day, {0, 0, 0, 0}, random, 0.03, 0.03 / understated);
      });
      alarms += trends_in(result) > 0 ? 1 : 0;
    }
    EXPECT_LE(alarms, understated == 1 ? 4 : 8);
  }
}

TEST(History, TakesResultsWithoutDatesOrCovariancesAsGiven) {
  Random random(3);
  const Check result = fortnight(2, [&](int day) {
    Calibration old = result_of_day(day, {0, day < 4 ? 1.0 : 0}, random);
    old.posterior = {};
    old.drives[0].start_time.reset();
    return old;
  });
  EXPECT_EQ(result.history.back().inputs, std::vector<std::string>{"day0"});
  EXPECT_EQ(result.verdict, Verdict::moved);
  EXPECT_EQ(trends_in(result), 1);
  EXPECT_EQ(result.radars[1].step.value_or(Step{}).drive, 10U);
  EXPECT_TRUE(mentions(result.advice, "no creep is tested"));
  EXPECT_THROW(over_time({}), InputError);
}

TEST(History, CheckCalibratesEachDriveAndJudgesTheNewest) {
  SimulateOptions options = town_drive(car_rig(), false, 0, 40);
  const Calibration drawing = calibration_from_mounts(mounts_of(options));
  Recording recording;
  for (const int day : {3, 0, 1, 2}) {
    options.seed = 1 + static_cast<std::uint64_t>(day);
    options.start_time = kMarch + day * kDay;
    options.radars[2].knock = day >= 2 ? radians(1) : 0;
    recording.drives.push_back(simulate_recording(options).drives[0]);
  }
  const Check result = check(drawing, recording);
  EXPECT_EQ(verdicts(result), all_hold_but(2, Verdict::moved));
  ASSERT_EQ(result.history.size(), 4U);
  EXPECT_NEAR(result.history[1].start_time.value_or(0), kMarch + kDay, 0.1);
  EXPECT_EQ(result.history[1].verdict, Verdict::holds);
  const Step step = result.radars[2].step.value_or(Step{});
  EXPECT_EQ(step.drive, 2U);
  EXPECT_NEAR(degrees(step.yaw.value), 1, 0.1);
  EXPECT_EQ(trends_in(result), 1);

  const Calibration pooled = calibrate(recording);
  EXPECT_NE(pooled.status, Status::ok);
  EXPECT_TRUE(has_finding(pooled, "mount_changed", options.radars[2].mount.name));
}

}  // namespace
}  // namespace radarcal
