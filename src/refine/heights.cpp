#include "refine/heights.hpp"

#include "refine/jackknife.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

// A target's height is the sum of what its radar reports and of terms in its place (x, y) on the
// platform: 1, x, y and the range for the radar, and x^2 / 2 and x y for the piece of road.
constexpr Index kOfRadar = 4;
constexpr Index kOfRoad = 2;
constexpr double kFreeHeight = 3;  // m; like those below, one standard deviation
constexpr double kElevationBias = radians(0.5);
constexpr double kCrest = 0.002;      // 1/m: a curvature in the vertical, or a change of bank
constexpr double kHeightNoise = 0.1;  // m: where on a target the echo comes from
constexpr double kElevationNoise = radians(0.7);
constexpr double kSwaying = radians(0.5);  // rad/s by which the body's tilt changes
constexpr int kRounds = 4;

struct Normal {
  Matrix hessian;
  Vector gradient;
};

// One piece of road, with its own terms eliminated.
Normal normal_of(const std::vector<Coincidence>& coincidences, const Fit& fit, const Vector& terms,
                 double loss_scale) {
  const Index size = terms.size();
  Matrix hessian = Matrix::Zero(size + kOfRoad, size + kOfRoad);
  hessian.diagonal().tail<kOfRoad>().setConstant(1 / square(kCrest));
  Vector gradient = Vector::Zero(size + kOfRoad);
  Vector row(size + kOfRoad);
  for (const Coincidence& pair : coincidences) {
    row.setZero();
    const auto add = [&](const Sighting& one, double sign) {
      const auto mount = fit.values.segment<3>(Fit::index_of(one.radar, term::kX));
      const Point ray = std::polar(one.range, mount[term::kYaw] + one.azimuth);
      const Point place = Point(mount[term::kX], mount[term::kY]) + ray;
      row.segment<kOfRadar>(kOfRadar * static_cast<Index>(one.radar)) +=
          sign * Eigen::Vector4d(1, ray.real(), ray.imag(), one.range);
      row.tail<kOfRoad>() += sign * place.real() * Vector2(place.real() / 2, place.imag());
    };
    add(pair.first, 1);
    add(pair.second, -1);
    const double residual = pair.first.height - pair.second.height + row.head(size).dot(terms);
    const double variance =
        2 * square(kHeightNoise) +
        (square(pair.first.range) + square(pair.second.range)) *
            (square(kElevationNoise) + square(kSwaying * (pair.first.time - pair.second.time)));
    const double weight = pair.weight / (variance + square(residual / loss_scale));
    gradient += weight * residual * row;
    for (Index i = 0; i < row.size(); ++i) {
      if (row[i] != 0) hessian.col(i) += weight * row[i] * row;
    }
  }
  const Matrix coupling = hessian.bottomLeftCorner(kOfRoad, size);
  const Matrix gain = solve_symmetric(hessian.bottomRightCorner(kOfRoad, kOfRoad), coupling);
  return {hessian.topLeftCorner(size, size) - gain.transpose() * coupling,
          gradient.head(size) - gain.transpose() * gradient.tail(kOfRoad)};
}

}  // namespace

Heights fit_heights(const Fit& fit, const std::vector<Radar>& radars) {
  const Index count = std::ssize(radars);
  Vector information(kOfRadar * count);
  for (Index k = 0; k < count; ++k) {
    const double tilt = std::hypot(radars[k].tilt_sigma, radians(0.01));
    information.segment<kOfRadar>(kOfRadar * k) << 1 / square(kFreeHeight), 1 / square(tilt),
        1 / square(tilt), 1 / square(kElevationBias);
  }
  Vector terms = Vector::Zero(information.size());
  Normal all;
  std::vector<Normal> parts;
  for (int round = 0; round < kRounds; ++round) {
    all = {information.asDiagonal(), information.cwiseProduct(terms)};
    parts.clear();
    for (const std::vector<Coincidence>& piece : fit.coincidences) {
      // Cauchy's loss, once the heights are roughly right.
      parts.push_back(normal_of(piece, fit, terms, round == 0 ? 10 : 2.4));
      all.hessian += parts.back().hessian;
      all.gradient += parts.back().gradient;
    }
    terms -= solve_symmetric(all.hessian, all.gradient);
  }
  std::vector<Vector> steps;
  steps.reserve(parts.size());
  for (const Normal& part : parts) {
    steps.emplace_back(solve_symmetric(all.hessian - part.hessian, all.gradient - part.gradient));
  }
  const Matrix covariance = jackknifed(inverse_of(all.hessian), information.asDiagonal(), steps);
  const auto heights = Eigen::seqN(0, count, kOfRadar);
  return {terms(heights), covariance(heights, heights)};
}

}  // namespace radarcal::refine
