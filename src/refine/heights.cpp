#include "refine/heights.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "refine/jackknife.hpp"
#include "refine/patches.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/parallel.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

// A landmark's height is the sum of what its radar reports and of terms in its place (x, y) on the
// platform: 1, x, y and the range for the radar, and x^2 / 2 and x y for the piece of road.
constexpr Index kOfRadar = 4;
constexpr Index kOfRoad = 2;
constexpr double kFreeHeight = 3;  // m; like those below, one standard deviation
constexpr double kElevationBias = radians(0.5);
constexpr double kCrest = 0.002;      // 1/m: a curvature in the vertical, or a change of bank
constexpr double kHeightNoise = 0.1;  // m: where on a landmark the echo comes from
constexpr double kElevationNoise = radians(0.7);
constexpr double kSwaying = radians(0.5);  // rad/s by which the body's tilt changes
constexpr int kRounds = 4;
constexpr double kSearchBlur = 0.2;         // m by which the search's positions may be off
constexpr double kLinearTilt = radians(1);  // after a larger correction, landmarks are paired anew
constexpr int kMostLevellings = 3;

struct Normal {
  Matrix hessian;
  Vector gradient;
};

// Two averaged detections of one landmark, each with where that then lay on the platform. Those
// positions come from their mean: otherwise their noise, as an error in the regressors, would bias
// the tilt that all radars share.
struct LandmarkPair {
  std::array<AveragedDetection, 2> detections;
  std::array<Point, 2> places;
  double weight = 0;
};

// Of the radars with elevation, as the search left them, by piece of road.
std::vector<std::vector<LandmarkPair>> pair_up(const Scene& scene, int threads) {
  std::vector<Patch> patches = patches_of(scene);
  std::vector<Terms> terms(scene.radars.size(), Terms::Zero());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Radar& radar = scene.radars[k];
    terms[k].head<3>() << radar.position.real(), radar.position.imag(), radar.yaw;
  }
  std::vector<std::vector<LandmarkPair>> pairs(patches.size());
  parallel_for(patches.size(), threads, [&](std::size_t p) {
    std::vector<AveragedDetection>& detections = patches[p].detections;
    std::erase_if(detections, [&](const AveragedDetection& one) {
      return !scene.radars[one.radar].has_elevation;
    });
    const Path& path = scene.stretches[patches[p].stretch].path;
    std::vector<PathPoint> poses;
    std::vector<Point> places;
    for (const AveragedDetection& one : detections) {
      const PathPoint pose = path.at(one.time);
      poses.push_back(pose);
      places.push_back(place_of(one, scene.radars[one.radar], pose));
    }
    const Alignment alignment(detections, path, terms, scene.radars, kSearchBlur);
    for (const Pair& pair : alignment.matches(Vector::Zero(alignment.size()))) {
      const Point mean = (places[pair.first] + places[pair.second]) / 2.0;
      const auto seen = [&](std::size_t i) {
        return (mean - poses[i].position) * std::conj(poses[i].forward);
      };
      pairs[p].push_back({{detections[pair.first], detections[pair.second]},
                          {seen(pair.first), seen(pair.second)},
                          pair.weight});
    }
  });
  return pairs;
}

// One piece of road, with its own terms eliminated.
Normal normal_of(const std::vector<LandmarkPair>& pairs, const std::vector<Radar>& radars,
                 const Vector& terms, double loss_scale) {
  const Index size = terms.size();
  Matrix hessian = Matrix::Zero(size + kOfRoad, size + kOfRoad);
  hessian.diagonal().tail<kOfRoad>().setConstant(1 / square(kCrest));
  Vector gradient = Vector::Zero(size + kOfRoad);
  Vector row(size + kOfRoad);
  for (const LandmarkPair& pair : pairs) {
    const auto& [first, second] = pair.detections;
    row.setZero();
    const auto add = [&](const AveragedDetection& one, Point place, double sign) {
      const Point ray = place - radars[one.radar].position;
      row.segment<kOfRadar>(kOfRadar * static_cast<Index>(one.radar)) +=
          sign * Eigen::Vector4d(1, ray.real(), ray.imag(), length(ray));
      row.tail<kOfRoad>() += sign * place.real() * Vector2(place.real() / 2, place.imag());
    };
    add(first, pair.places[0], 1);
    add(second, pair.places[1], -1);
    const double residual = first.height - second.height + row.head(size).dot(terms);
    const double variance =
        2 * square(kHeightNoise) +
        (square(first.range) + square(second.range)) *
            (square(kElevationNoise) + square(kSwaying * (first.time - second.time)));
    const double weight = pair.weight / (variance + square(residual / loss_scale));
    gradient += weight * residual * row;
    for (Index i = 0; i < row.size(); ++i) {
      if (row[i] != 0) hessian.col(i) += weight * row[i] * row;
    }
  }
  const Matrix coupling = hessian.bottomLeftCorner(kOfRoad, size);
  const Matrix gain = solve_symmetric(hessian.bottomRightCorner(kOfRoad, kOfRoad), coupling);
  return {hessian.topLeftCorner(size, size) - product(gain.transpose(), coupling),
          gradient.head(size) - product(gain.transpose(), gradient.tail(kOfRoad))};
}

// `applied` has the tilts that are already out of the averaged detections, and the result what is
// left.
std::pair<Vector, Matrix> fit_terms(const Scene& scene, const Vector& applied, int threads) {
  Vector information(applied.size());
  for (Index k = 0; k < std::ssize(scene.radars); ++k) {
    const double tilt = std::hypot(scene.radars[k].tilt_sigma, radians(0.01));
    information.segment<kOfRadar>(kOfRadar * k) << 1 / square(kFreeHeight), 1 / square(tilt),
        1 / square(tilt), 1 / square(kElevationBias);
  }
  const std::vector<std::vector<LandmarkPair>> pairs = pair_up(scene, threads);
  Vector terms = Vector::Zero(applied.size());
  Normal all;
  std::vector<Normal> parts(pairs.size());
  for (int round = 0; round < kRounds; ++round) {
    parallel_for(pairs.size(), threads, [&](std::size_t p) {
      // Cauchy's loss, once the heights are roughly right.
      parts[p] = normal_of(pairs[p], scene.radars, terms, round == 0 ? 10 : 2.4);
    });
    all = {information.asDiagonal(), information.cwiseProduct(applied + terms)};
    for (const Normal& part : parts) {
      all.hessian += part.hessian;
      all.gradient += part.gradient;
    }
    terms -= solve_symmetric(all.hessian, all.gradient);
  }
  std::vector<Vector> steps;
  steps.reserve(parts.size());
  for (const Normal& part : parts) {
    steps.emplace_back(solve_symmetric(all.hessian - part.hessian, all.gradient - part.gradient));
  }
  return {terms, jackknifed(inverse_of(all.hessian), information.asDiagonal(), steps)};
}

// Turns an averaged detection in the vertical, so that its height grows by `slope` times its place.
void tilt(AveragedDetection& detection, Point slope) {
  const Point uphill = direction(std::arg(slope));
  const Point place = std::polar(detection.range, detection.azimuth) * std::conj(uphill);
  const Point upright = Point(place.real(), detection.height) * direction(std::atan(length(slope)));
  const Point level = Point(upright.real(), place.imag()) * uphill;
  detection.doppler *= detection.range / length(level);
  detection.range = length(level);
  detection.azimuth = std::arg(level);
  detection.height = upright.imag();
}

}  // namespace

Heights level_radars(Scene& scene, int threads) {
  const Index count = std::ssize(scene.radars);
  Heights heights{Vector::Zero(count), Matrix::Zero(count, count),
                  Matrix::Zero(2 * count, 2 * count)};
  if (std::ranges::count(scene.radars, true, &Radar::has_elevation) == 0) return heights;
  Vector applied = Vector::Zero(kOfRadar * count);
  Matrix covariance;
  double mean_height = 0;  // of the landmarks
  for (int pass = 0; pass < kMostLevellings; ++pass) {
    Vector terms;
    std::tie(terms, covariance) = fit_terms(scene, applied, threads);
    heights.values = terms(Eigen::seqN(0, count, kOfRadar));
    double seen = 0;
    for (Stretch& stretch : scene.stretches) {
      for (AveragedDetection& one : stretch.detections) {
        const Radar& radar = scene.radars[one.radar];
        if (!radar.has_elevation) continue;
        const auto own = terms.segment<kOfRadar>(kOfRadar * static_cast<Index>(one.radar));
        tilt(one, Point(own[1], own[2]) * direction(-radar.yaw));
        mean_height += (own[0] + one.height - mean_height) / ++seen;
      }
    }
    for (Index k = 0; k < count; ++k) {
      // The search had moved the radar to make up for its tilt.
      auto own = terms.segment<kOfRadar>(kOfRadar * k);
      scene.radars[k].position += (mean_height - own[0]) * Point(own[1], own[2]);
      own[0] = own[3] = 0;
    }
    applied += terms;
    if (terms.cwiseAbs().maxCoeff() < kLinearTilt) break;
  }
  Matrix levers = Matrix::Zero(2 * count, kOfRadar * count);
  for (Index k = 0; k < count; ++k) {
    if (!scene.radars[k].has_elevation) continue;
    levers.block<2, 2>(2 * k, kOfRadar * k + 1).diagonal().fill(mean_height - heights.values[k]);
  }
  heights.position_covariance = between(levers, covariance);
  heights.covariance = covariance(Eigen::seqN(0, count, kOfRadar), Eigen::seqN(0, count, kOfRadar));
  return heights;
}

}  // namespace radarcal::refine
