// The factors, the elimination and the noise, against finite differences and known sizes.
#include "model/elimination.hpp"
#include "solutions.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

using namespace testing;

void expect_derivatives(const Solution& solution, const Instant& instant, std::size_t index) {
  constexpr double kStep = 1e-6;
  // Away from zero, where many a wrong term vanishes.
  Vector values = values_of(solution.parameters, solution.model.factor(index).parameters);
  values += Vector::LinSpaced(values.size(), 0.1, 0.02);
  Twist twist = (Twist() << 7, -2, 0.4, 0.1, -0.2, 0.3).finished();
  const auto miss = [&] {
    Prediction result;
    evaluate(solution.model, instant, index, twist, values.data(), result);
    return result;
  };
  const auto expect_slope = [&](double& variable, const Vector3& analytic) {
    variable += kStep;
    const Vector3 above = miss().value;
    variable -= 2 * kStep;
    const Vector3 below = miss().value;
    variable += kStep;
    EXPECT_LT(((above - below) / (2 * kStep) - analytic).norm(), 1e-6 * (analytic.norm() + 1));
  };
  const Prediction analytic = miss();
  for (Index k = 0; k < twist.size(); ++k) expect_slope(twist[k], analytic.by_twist.col(k));
  for (Index k = 0; k < values.size(); ++k) expect_slope(values[k], analytic.by_parameters.col(k));
}

TEST(Model, JacobiansOfEveryFactorAgreeWithFiniteDifferences) {
  const Solution solution = car_with_everything();
  const std::vector<Instant>& instants = solution.instants().list;
  for (std::size_t j = 5; j < instants.size(); j += 20) {
    ASSERT_EQ(instants[j].count, 9U);
    for (std::size_t i = 0; i < instants[j].count; ++i)
      expect_derivatives(solution, instants[j], instants[j].first + i);
  }
}

TEST(Model, EliminatedGradientAgreesWithFiniteDifferences) {
  Solution solution = car_with_everything();
  solution.model.robust = false;
  solution.weights.assign(solution.weights.size(), 1);
  const Columns columns = solution.columns();
  for (Index c = 0; c < columns.count(); ++c)
    solution.parameters[columns.parameter(c)].value += 1e-3;
  const auto equations = [&](Index column, double step) {
    Parameters moved = solution.parameters;
    moved[columns.parameter(column)].value += step;
    return eliminate(solution.model, moved, columns, solution.weights);
  };
  const Vector gradient = equations(0, 0).gradient;
  for (Index c = 0; c < columns.count(); ++c) {
    const double numeric = (equations(c, 1e-6).cost - equations(c, -1e-6).cost) / 4e-6;
    EXPECT_NEAR(gradient[c], numeric, 1e-5 * std::abs(numeric) + 0.05) << c;
  }
}

TEST(Model, WhiteningTurnsACovarianceIntoTheIdentity) {
  const Matrix3 covariance{{4, 1.5, 0.2}, {1.5, 2, -0.3}, {0.2, -0.3, 1}};
  for (const int rows : {1, 2, 3}) {
    const Matrix3 whitening = whitening_of(covariance, rows);
    const Matrix3 expected = Vector3(1, rows > 1 ? 1 : 0, rows > 2 ? 1 : 0).asDiagonal();
    EXPECT_TRUE((whitening * covariance * whitening.transpose()).isApprox(expected, 1e-9));
  }
}

TEST(Mount, ASensorMovesAsThePointOfARigidBody) {
  const Vector6 mount(1, -2, 0.5, 0, 0, 0.7);
  const Matrix3 base = rotation_from_rpy({2, -0.4, 0});
  const Twist twist = (Twist() << 7, -2, 0.4, 0.1, -0.2, 0.3).finished();
  Prediction velocity{Vector3::Zero(), {}, Eigen::Matrix<double, 3, 6>::Zero()};
  velocity.by_twist.setZero();
  predict_velocity(twist, mount.data(), base, velocity);
  const Vector3 of_point = twist.head<3>() + twist.tail<3>().cross(mount.head<3>());
  EXPECT_LT((rotation_from_rpy({2, -0.4, 0.7}) * velocity.value - of_point).norm(), 1e-12);
}

TEST(Noise, FindsAnErrorThatTheScatterOfScansHides) {
  Recording recording = wandering_rig(120);
  for (EgoVelocity& one : recording.drives[0].radars[1].velocities) {
    one.vx += 0.07 * std::sin(1.9 * one.time);
    one.vy += 0.07 * std::cos(2.3 * one.time);
  }
  const Noise noise = fitted(recording).noise;
  // Under the kernel, 20 scans a second leave the noise of one over the root of 15.
  EXPECT_NEAR(noise.white_sigma(1), 0.02 / std::sqrt(15), 0.001);
  EXPECT_NEAR(noise.sigma(1), 0.07 / std::sqrt(2), 0.02);
}

TEST(Columns, EachDriveSeesTheSharedParametersAndItsOwn) {
  Parameters parameters;
  const std::size_t shared = parameters.nuisance(kYaw, Block::radar(1), {});
  const std::size_t held = parameters.index_of(kX, Block::radar(1));
  const std::size_t own = parameters.nuisance(kClockOffset, {Sensor::radar(1), 1}, {});
  const Columns columns(parameters, 2);
  EXPECT_LT(columns.column(held), 0);
  EXPECT_EQ(columns.of_drive(0), std::vector{columns.column(shared)});
  EXPECT_EQ(columns.of_drive(1), (std::vector{columns.column(shared), columns.column(own)}));
}

}  // namespace
}  // namespace radarcal
