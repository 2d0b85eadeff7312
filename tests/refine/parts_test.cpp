// The refinement's parts, against finite differences and closed forms.
#include <gtest/gtest.h>

#include "explain/refinement.hpp"
#include "refine/alignment.hpp"
#include "refine/jackknife.hpp"
#include "refine/merge.hpp"
#include "refine/refine.hpp"
#include "refine/votes.hpp"
#include "support/random.hpp"

namespace radarcal::refine {
namespace {

Path circle(double speed, double yaw_rate) {
  const std::vector<Motion> motion = {{0, 0, speed, 0, yaw_rate}};
  return reckon(motion, 0, 4, 0);
}

void nudge(Path& path, Index parameter, double step) {
  Knot& knot = path.knots[parameter / 3];
  if (parameter % 3 == 2) knot.heading += step;
  if (parameter % 3 != 2) knot.position += parameter % 3 == 0 ? Point(step, 0) : Point(0, step);
}

TEST(Path, DeadReckoningFollowsACircle) {
  const Path path = circle(8, 0.4);
  const PathPoint start = path.at(0);
  for (const double time : {0.3, 1.7, 4.0}) {
    const PathPoint point = path.at(time);
    const Point moved = (point.position - start.position) * std::conj(start.forward);
    EXPECT_NEAR(moved.real(), 20 * std::sin(0.4 * time), 2e-3);
    EXPECT_NEAR(moved.imag(), 20 * (1 - std::cos(0.4 * time)), 2e-3);
    EXPECT_NEAR(length(point.velocity), 8, 2e-3);
    EXPECT_NEAR(length(point.acceleration), 8 * 0.4, 0.02);
    EXPECT_NEAR(point.yaw_rate, 0.4, 1e-9);
  }
}

TEST(Model, DerivativesMatchFiniteDifferences) {
  Random random(1);
  Path path = circle(8, 0.4);
  for (Index i = 0; i < 3 * std::ssize(path.knots); ++i) nudge(path, i, 0.03 * random.normal());
  Terms terms;
  terms << 3, -0.7, -0.8, 0.02, 0.1, 0.01, 1.5, 0.01, -0.004, 0.003, 0.005, 0.01, 0.005, 0.03, 0,
      0.2, -0.1, 0, 0;
  AveragedDetection detection{0, 1.7, 14, 0.5, 0, 0};
  detection.doppler = -linearise(detection, path, terms, 1).doppler.residual;
  const LinearDetection linear = linearise(detection, path, terms, 1);
  constexpr double kStep = 1e-6;
  const auto expect = [&](const LinearDetection& moved, const Vector2& place, double doppler) {
    EXPECT_LT(((moved.place.value - linear.place.value) / kStep - place).norm(), 1e-3);
    EXPECT_NEAR((moved.doppler.residual - linear.doppler.residual) / kStep, doppler, 1e-3);
  };
  for (Index i = 0; i < term::kCount; ++i) {
    SCOPED_TRACE(i);
    expect(linearise(detection, path, terms + kStep * Terms::Unit(i), 1),
           i < term::kOfPlace ? Vector2(linear.place.by_terms.row(i)) : Vector2::Zero(),
           linear.doppler.by_terms[i]);
  }
  for (Index i = 0; i < kOfPath; ++i) {
    SCOPED_TRACE(i);
    Path moved = path;
    nudge(moved, linear.place.first_knot + i, kStep);
    expect(linearise(detection, moved, terms, 1), linear.place.by_path.row(i),
           linear.doppler.by_path[i]);
  }
}

TEST(Alignment, GradientAndHessianMatchFiniteDifferences) {
  Random random(2);
  const Path path = circle(6, 0.2);
  std::vector<Radar> radars(2);
  std::vector<Terms> terms(2, Terms::Zero());
  terms[1].head<3>() << -1, 0.5, 0.6;
  std::vector<AveragedDetection> detections;
  for (int target = 0; target < 12; ++target) {
    const Point place(random.uniform(25, 45), random.uniform(0, 25));
    for (std::size_t look = 0; look < 6; ++look) {
      const double time = random.uniform(0, 3);
      const Terms& own = terms[look % 2];
      const PathPoint pose = path.at(time);
      const Point noisy = place + 0.2 * Point(random.normal(), random.normal());
      const Point seen =
          (noisy - pose.place({own[0], own[1]})) / (pose.forward * direction(own[term::kYaw]));
      detections.push_back({look % 2, time, length(seen), std::arg(seen), 0, -5});
    }
  }
  radars[0].half_view = radars[1].half_view = 1;
  const Alignment alignment(detections, path, terms, radars, 0);
  Vector step(alignment.size());
  for (double& one : step) one = 1e-3 * random.normal();
  ASSERT_GT(alignment.matches(step).size(), 100);
  Vector gradient;
  alignment.cost(step, gradient);
  const Matrix hessian = alignment.hessian(step, Alignment::Curvature::exact);
  constexpr double kStep = 1e-7;
  for (Index i = 0; i < step.size(); ++i) {
    Vector above;
    Vector below;
    const Vector change = kStep * Vector::Unit(step.size(), i);
    const double rise = alignment.cost(step + change, above) - alignment.cost(step - change, below);
    EXPECT_NEAR(rise / (2 * kStep), gradient[i], 1e-6 * gradient.norm());
    EXPECT_LT(((above - below) / (2 * kStep) - hessian.col(i)).norm(), 1e-7 * hessian.norm());
  }
}

TEST(Jackknife, GivesStudentsIntervalOfAMean) {
  // Twelve values of plus or minus 3, fitted as if their noise were 1.
  std::vector<Vector> steps(12, Vector::Constant(1, 3.0 / 11));
  for (std::size_t i = 0; i < 6; ++i) steps[i] *= -1;
  const Matrix inverse = Matrix::Constant(1, 1, 1.0 / 12);
  const double variance = jackknifed(inverse, Matrix::Zero(1, 1), steps)(0, 0);
  EXPECT_NEAR(kSigmasPerHalfWidth * std::sqrt(variance), 2.201 * 3 / std::sqrt(11), 0.005);
  for (Vector& step : steps) step /= 100;
  EXPECT_DOUBLE_EQ(jackknifed(inverse, Matrix::Zero(1, 1), steps)(0, 0), 1.0 / 12);
}

// Chance votes all over, and sixty for each of these shifts.
Placement vote(const std::vector<Point>& first_half, const std::vector<Point>& second_half,
               Point allowed = {10, 3}) {
  Random random(3);
  Votes votes(allowed);
  for (const bool half : {false, true}) {
    for (int i = 0; i < 2000; ++i) {
      votes.add({random.uniform(-15, 15), random.uniform(-6, 6)}, 1, half);
    }
    for (const Point shift : half ? second_half : first_half) {
      for (int i = 0; i < 60; ++i) {
        votes.add(shift + 0.1 * Point(random.normal(), random.normal()), 1, half);
      }
    }
  }
  return votes.decide();
}

TEST(Votes, AWinnerMustStandOutInBothHalvesWhereTheVelocitiesAllowIt) {
  const Point truth(-4.5, 1);
  const Placement clear = vote({truth}, {truth});
  EXPECT_EQ(clear.match, Match::found);
  EXPECT_LT(length(clear.position - truth), 0.15);
  EXPECT_EQ(vote({}, {}).match, Match::nothing_shared);
  EXPECT_EQ(vote({truth, -truth}, {truth, -truth}).match, Match::ambiguous);
  EXPECT_FALSE(is_placed(vote({truth, truth, truth}, {-truth}).match));
  EXPECT_EQ(vote({truth}, {truth}, {3, 3}).match, Match::contradicts);
  const std::vector<Point> posts = {truth - 4.0, truth, truth + 4.0, truth + 8.0};
  const Placement row = vote(posts, posts);
  EXPECT_EQ(row.match, Match::across_only);
  EXPECT_NEAR(row.position.imag(), 1, 0.15);
}

TEST(Votes, EachFailureIsAFindingOnItsRadar) {
  const Point truth(-4.5, 1);
  const auto code_of = [](const Placement& placement) {
    Calibration calibration;
    calibration.radars = {{.name = "a"}, {.name = "b"}};
    const std::vector<Finding> findings =
        with_verdicts(calibration, {{0, Match::found}, {1, placement.match}}).findings;
    return findings.size() == 1 && findings[0].radar == "b" ? findings[0].code : "";
  };
  EXPECT_EQ(code_of(vote({truth, -truth}, {truth, -truth})), "targets_ambiguous");
  EXPECT_EQ(code_of(vote({truth, truth, truth, truth}, {-truth})), "targets_inconsistent");
  EXPECT_EQ(code_of(vote({truth}, {truth}, {3, 3})), "targets_contradict");
}

// The velocities know b's x to 1 cm and its y to 50 cm.
JointPosterior of_velocities() {
  Solution solution;
  solution.parameters.set(kX, Block::radar(1), -2);
  solution.parameters.set(kY, Block::radar(1), 1);
  JointPosterior posterior(solution, Covariance({}), Covariance({}), {});
  posterior.consider(kX, Block::radar(1), 0.01);
  posterior.consider(kY, Block::radar(1), 0.5);
  return posterior;
}

Measurement to_three_centimetres(double x, double y) {
  return {{value_of(kX, Block::radar(1)), value_of(kY, Block::radar(1))},
          Vector2(x, y),
          0.03 * 0.03 * Matrix2::Identity()};
}

TEST(Merge, EachNumberComesFromTheSurerEvidenceAlone) {
  JointPosterior posterior = of_velocities();
  take_more_precise(
      to_three_centimetres(-2.04, 0.7),
      {posterior.include(kX, Block::radar(1)), posterior.include(kY, Block::radar(1))}, posterior);
  const Estimate x = posterior.of(kX, Block::radar(1));
  const Estimate y = posterior.of(kY, Block::radar(1));
  EXPECT_NEAR(x.value, -2, 1e-6);
  EXPECT_NEAR(sigma_of(x), 0.01, 1e-6);
  EXPECT_NEAR(y.value, 0.7, 1e-6);
  EXPECT_NEAR(sigma_of(y), 0.03, 1e-6);
}

TEST(Merge, WhatTheVelocitiesRuleOutIsAContradiction) {
  EXPECT_TRUE(contradictions(to_three_centimetres(-2.04, 0.7), of_velocities()).empty());
  EXPECT_EQ(contradictions(to_three_centimetres(-2.3, 0.7), of_velocities()),
            std::vector<Index>{0});
}

}  // namespace
}  // namespace radarcal::refine
