#include "cues/point_frame.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "cues/blocks.hpp"
#include "cues/kept_scans.hpp"
#include "ego/covariance.hpp"
#include "ego/refine.hpp"
#include "support/angles.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kTargetsPerScan = 96;

/// A whole scan in which the radar moves.
struct MovingScan {
  const Scan* scan = nullptr;
  Vector3 velocity;
};

/// The origin's x and y (m), and the errors that would pass for them: the range rate's lag (s), the
/// Doppler's bias (m/s), and the azimuth's scale and bend (1/rad).
using Unknowns = Vector6;

/// One robust Gauss-Newton step. The scan's velocity takes its own step, and is eliminated.
void add_scan(MovingScan& moving, const Unknowns& estimate, const ego::Noise& noise,
              const Vector3& middle, Normal& block) {
  const Scan& scan = *moving.scan;
  Eigen::Matrix<double, 10, 10> sums = Eigen::Matrix<double, 10, 10>::Zero();
  for (std::size_t i = 0; i < scan.x.size(); i += scan.x.size() / kTargetsPerScan + 1) {
    const Vector3 position = position_of(scan, i) - Vector3(estimate[0], estimate[1], 0);
    const Vector3 ray = position.normalized();
    const double sideways = ego::cross_z(ray, moving.velocity);
    const double parallax = sideways / std::max(position.norm(), 0.5);
    const double azimuth = std::atan2(ego::cross_z(middle, ray), middle.dot(ray));
    const Eigen::Vector4d by_errors(-sideways * parallax, 1, sideways * azimuth,
                                    sideways * square(azimuth));
    const double residual =
        scan.doppler[i] + ray.dot(moving.velocity) - by_errors.dot(estimate.tail<4>());
    const double variance = variance_of(noise, ray, moving.velocity);
    const double weight = 1 / (variance * square(1 + square(residual) / (9 * variance)));
    Eigen::Matrix<double, 10, 1> row;
    row << -ray, -parallax * ray.y(), parallax * ray.x(), by_errors, residual;
    sums.noalias() += weight * row * row.transpose();
  }
  // A prior of 1 m/s keeps the velocity's step finite, and vz at zero without elevation.
  const Eigen::Matrix<double, 3, 7> absorbed =
      (sums.topLeftCorner<3, 3>() + Matrix3::Identity()).inverse() * sums.topRightCorner<3, 7>();
  const Eigen::Matrix<double, 6, 7> reduced =
      sums.block<6, 7>(3, 3) - sums.block<6, 3>(3, 0) * absorbed;
  moving.velocity += absorbed.col(6);
  block.information += reduced.leftCols<6>();
  block.vector += reduced.col(6) + reduced.leftCols<6>() * estimate;
}

std::vector<MovingScan> moving_scans(const Track& track) {
  std::vector<MovingScan> scans;
  for (const Scan& scan : track.samples) {
    const EgoVelocity* own = fitted_velocity(track, scan);
    if (own == nullptr) continue;
    if (vector_of(*own).norm() > ego::kStandstill) scans.push_back({&scan, vector_of(*own)});
  }
  return scans;
}

/// Empty unless the radar is more than `least` metres out along its view.
std::optional<double> origin_offset(std::vector<MovingScan> scans, double doppler_noise,
                                    double view, double least) {
  constexpr double kSignificant = 6;  // standard deviations
  constexpr int kSteps = 8;
  const Unknowns prior = (Unknowns() << 10, 10, 0.1, 0.1, 0.05, 0.05).finished();  // generous
  const Vector3 middle(std::cos(view), std::sin(view), 0);
  ego::Noise noise = ego::kTypicalNoise;
  noise.doppler = std::max(noise.doppler, square(doppler_noise));

  Unknowns estimate = Unknowns::Zero();
  double significance = 0;
  for (int step = 0; step < kSteps; ++step) {
    std::vector<Normal> blocks(block_count(scans.back().scan->time - scans.front().scan->time),
                               Normal(6));
    for (std::size_t i = 0; i < scans.size(); ++i) {
      add_scan(scans[i], estimate, noise, middle, blocks[i * blocks.size() / scans.size()]);
    }
    Normal evidence = pooled(blocks);
    evidence.information.diagonal() += prior.cwiseAbs2().cwiseInverse();
    const Matrix covariance = evidence.information.inverse();
    estimate = covariance * evidence.vector;
    const Vector2 offset = estimate.head<2>();
    significance =
        std::sqrt(offset.dot(Matrix2(covariance.topLeftCorner<2, 2>()).inverse() * offset));
    // Most radars show no offset after one step, and need no more.
    if (step == 0 && significance < kSignificant / 4) break;
  }
  // Radars look away from a vehicle's origin, so only an offset along the view counts. A tracker's
  // lagging bearings give the opposite sign.
  const bool outward = estimate.head<2>().dot(middle.head<2>()) > least;
  if (!outward || significance < kSignificant) return std::nullopt;
  return estimate.head<2>().norm();
}

/// Scenery makes a view lopsided, but its edges are the antenna's. Empty for a view all round.
std::optional<double> middle_of_view(const Track& track) {
  constexpr double kEdge = 0.02;  // the share of detections beyond each
  constexpr double kAllRound = radians(240);
  constexpr std::size_t kFewestDetections = 200;
  constexpr std::size_t kPerScan = 16;
  std::vector<Vector2> directions;
  Vector2 mean = Vector2::Zero();
  for (const Scan& scan : track.samples) {
    for (std::size_t i = 0; i < scan.x.size(); i += scan.x.size() / kPerScan + 1) {
      mean += directions.emplace_back(Vector2(scan.x[i], scan.y[i]).normalized());
    }
  }
  if (directions.size() < kFewestDetections) return std::nullopt;
  std::vector<double> angles;
  angles.reserve(directions.size());
  for (const Vector2& one : directions) {
    angles.push_back(std::atan2(mean.x() * one.y() - mean.y() * one.x(), mean.dot(one)));
  }
  const double right = quantile(angles, kEdge);
  const double left = quantile(angles, 1 - kEdge);
  if (left - right > kAllRound) return std::nullopt;
  return wrap_angle(std::atan2(mean.y(), mean.x()) + (right + left) / 2);
}

}  // namespace

PointFrame point_frame(const Track& track) {
  constexpr double kFarOff = radians(35);
  constexpr double kStraightAhead = radians(10);
  // m. Sensor errors alone give up to 0.1 on raw radars and 1 on trackers, so a small offset counts
  // only with a view that is off the axis.
  constexpr double kLeastOffset = 0.15;
  constexpr double kLeastOffsetAlone = 1.5;
  const std::optional<double> view = middle_of_view(track);
  if (!view) return {};
  PointFrame frame;
  if (std::abs(*view) > kFarOff) frame.view_off_axis = view;
  const std::vector<MovingScan> scans = moving_scans(track);
  const auto ahead = std::ranges::count_if(scans, [&](const MovingScan& one) {
    return std::abs(std::atan2(one.velocity.y(), one.velocity.x())) < kStraightAhead;
  });
  // Points in a vehicle's frame have their view off the x axis, or travel along it. Others are not
  // tested.
  if (!scans.empty() && (frame.view_off_axis || 3 * ahead > std::ssize(scans))) {
    frame.origin_offset = origin_offset(scans, track.statistics.doppler_noise, *view,
                                        frame.view_off_axis ? kLeastOffset : kLeastOffsetAlone);
  }
  return frame;
}

}  // namespace radarcal
