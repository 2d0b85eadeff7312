// The intervals, against covariances that are known in closed form.
#include "assess/sandwich.hpp"
#include "drives.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

using namespace testing;

constexpr Index kSteps = 128;
constexpr int kStretches = 12;

// The mean of a Gauss-Markov process of unit variance, for each entry of `memories`: parameter k is
// seen by channel k alone.
Linearisation means_of(const std::vector<double>& memories, std::uint64_t seed) {
  const Index count = std::ssize(memories);
  Linearisation problem{.priors = {1e-9 * Matrix::Identity(count, count)},
                        .prior_variance = {1e-9 * Matrix::Identity(count, count)},
                        .noise_induced_information = {Matrix::Zero(count, count)},
                        .averaged = false};
  Random random(seed);
  Stretch stretch{0,
                  0,
                  {},
                  Matrix(kSteps, count),
                  Matrix::Ones(kSteps, count),
                  Matrix::Zero(kSteps * count, count)};
  for (Index k = 0; k < count; ++k) {
    problem.traces.emplace_back(Channel::radar(k), 0);
    stretch.columns.push_back(k);
    stretch.jacobian.col(k).segment(k * kSteps, kSteps).setOnes();
  }
  Eigen::RowVectorXd mean = Eigen::RowVectorXd::Zero(count);
  for (int i = 0; i < kStretches; ++i) {
    for (Index k = 0; k < count; ++k) {
      double error = random.normal();
      for (Index step = 0; step < kSteps; ++step) {
        error = memories[k] * error + std::sqrt(1 - square(memories[k])) * random.normal();
        stretch.residuals(step, k) = error;
      }
    }
    mean += stretch.residuals.colwise().mean() / kStretches;
    problem.stretches.push_back(stretch);
  }
  for (Stretch& one : problem.stretches) one.residuals.rowwise() -= mean;
  return problem;
}

double variance_of_mean(double memory) {
  return (1 + memory) / (1 - memory) / (kSteps * kStretches);
}

TEST(Sandwich, GivesTheVarianceOfTheMeanOfWhiteAndOfDriftingErrors) {
  for (const double memory : {0.0, 0.6, 0.85}) {
    double ratio = 0;
    for (std::uint64_t seed = 0; seed < 8; ++seed) {
      ratio += sandwich_of(means_of({memory}, seed)).covariance().shared()(0, 0) /
               variance_of_mean(memory) / 8;
    }
    // Noisier stretches count for more and quieter ones not for less, so it errs on the safe side.
    EXPECT_GT(ratio, 0.9) << memory;
    EXPECT_LT(ratio, 1.35) << memory;
  }
}

TEST(Sandwich, OneDriftingSignalDoesNotWidenAWhiteOne) {
  const Matrix covariance = sandwich_of(means_of({0, 0, 0.85}, 1)).covariance().shared();
  EXPECT_NEAR(covariance(0, 0) / variance_of_mean(0), 1.1, 0.3);
  EXPECT_GT(covariance(2, 2) / variance_of_mean(0.85), 0.7);
}

TEST(Sandwich, InformationThatIsMostlyNoiseLeavesThePrior) {
  Linearisation problem = means_of({0}, 1);
  problem.priors = problem.prior_variance = {Matrix::Constant(1, 1, 1 / 25.0)};
  problem.noise_induced_information.shared.setConstant(kSteps * kStretches);
  EXPECT_NEAR(sandwich_of(problem).covariance().shared()(0, 0), 25, 0.01);
}

TEST(Sandwich, AConsideredParameterPassesItsVarianceToWhatItResembles) {
  constexpr double kSigma = 0.3;
  constexpr double kGain = 2;
  constexpr double kWeight = 1e8;
  Linearisation problem = means_of({0}, 1);
  for (Stretch& stretch : problem.stretches) {
    stretch.columns = {0, 1};
    stretch.jacobian = Eigen::RowVector2d(1, kGain).replicate(kSteps, 1);
  }
  problem.priors.shared = Vector2(1e-9, kWeight / square(kSigma)).asDiagonal();
  problem.prior_variance.shared = Vector2(1e-9, square(kWeight / kSigma)).asDiagonal();
  problem.noise_induced_information.shared.setZero(2, 2);
  const Matrix covariance = sandwich_of(problem).covariance().shared();
  EXPECT_NEAR(covariance(1, 1), square(kSigma), 1e-4);
  EXPECT_NEAR(covariance(0, 0), square(kGain * kSigma) + variance_of_mean(0), 1e-3);
  EXPECT_NEAR(covariance(0, 1), -kGain * square(kSigma), 1e-4);
}

// Two ideal radars that move much faster than they swing, with a perfect gyro: each scan pair
// measures the yaw with a variance of 2 sigma^2 / speed^2.
TEST(Intervals, OfAYawMatchTheClosedFormAndTheJointCovariance) {
  constexpr double kSigma = 0.05;
  constexpr double kSpeed = 3;
  constexpr double kDuration = 300;
  const Path round_dance = [](double t) {
    return Pose{t, 6 * std::cos(t / 2), 6 * std::sin(t / 2), 0.5 * std::sin(t / 3.1)};
  };
  Recording recording = drive_along(round_dance, {{"a", 0, 0, 0.3}, {"b", 1, 0.5, 2}}, kDuration);
  Random random(1);
  for (Track& track : recording.drives[0].radars) {
    for (EgoVelocity& velocity : track.velocities) {
      velocity.vx += kSigma * random.normal();
      velocity.vy += kSigma * random.normal();
    }
  }
  for (int i = 0; i < 20 * kDuration; ++i) {
    recording.drives[0].yaw_rate.push_back({i / 20.0, 0.5 / 3.1 * std::cos(i / 62.0), 1e-10});
  }
  const Calibration result =
      calibrate(recording, {.time_offsets = {{"b", 0}}, .priors = ideal_radars()});
  const double expected = std::sqrt(2 / (20 * kDuration)) * kSigma / kSpeed;
  EXPECT_NEAR(width(result.radars[1].yaw) / (1.96 * expected), 1.15, 0.2);
  ASSERT_EQ(result.covariance.size(), 144U);
  EXPECT_NEAR(1.96 * std::sqrt(result.covariance[11 * 12 + 11]), width(result.radars[1].yaw), 1e-9);
  EXPECT_TRUE(std::isnan(result.covariance[8 * 12 + 8]));
}

}  // namespace
}  // namespace radarcal
