#include "refine/alignment.hpp"

#include <algorithm>
#include <cmath>

#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

// m: an averaged detection's range, and a reflector's wandering.
constexpr double kPlaceNoise = 0.08;
constexpr double kTargetSize = 0.2;  // m: opposite sides of a landmark lie twice this apart
constexpr double kReach = 6;         // standard deviations at which the kernel ends
// m along the road, within which the search has matched: its peak's width, and two averaged
// detections' noise.
constexpr double kSearchPeak = 1;
constexpr double kSlack = 1.3;      // pairs are kept this much further out, to move in
constexpr double kLongestWait = 4;  // s between two views of one landmark
// s: closer averaged detections of one radar are of two landmarks.
constexpr double kSameScans = 0.12;
// An averaged detection counts for this share of an independent one. A landmark's averaged
// detections share most of their error, and a second's Dopplers share a drift of 2 to 5 cm/s.
constexpr double kPlaceWeight = 0.3;
constexpr double kDopplerWeight = 0.05;

// k(s) = (1 - s)^4 (1 - 6 s) of the squared distance s, scaled to fall as s does. Its integral over
// the plane is zero, so that nothing is gained by pushing clutter together.
struct Kernel {
  double value = 0;
  double slope = 0;
  double bend = 0;

  explicit Kernel(double s) {
    const double r = std::max(1 - s, 0.0);
    const double l = 1 - 6 * s;
    const double f = r * r / 10;
    value = -f * r * r * l;
    slope = f * r * (4 * l + 6 * r);
    bend = -f * (12 * l + 48 * r);
  }
};

}  // namespace

Alignment::Alignment(std::span<const AveragedDetection> detections, const Path& path,
                     const std::vector<Terms>& terms, const std::vector<Radar>& radars, double blur)
    : detections_(detections), path_size_(3 * std::ssize(path.knots)) {
  const Index size = path_size_ + term::kCount * std::ssize(terms);
  doppler_hessian_.setZero(size, size);
  doppler_gradient_.setZero(size);
  places_.reserve(detections.size());
  for (const AveragedDetection& detection : detections) {
    const LinearDetection linear =
        linearise(detection, path, terms[detection.radar], radars[detection.radar].half_view);
    add_doppler(linear.doppler, linear.place.first_knot, terms_of(places_.size()));
    places_.push_back(linear.place);
  }
  const Index shared = size - path_size_;
  doppler_hessian_.bottomLeftCorner(shared, path_size_) =
      doppler_hessian_.topRightCorner(path_size_, shared).transpose();
  find_pairs(chord_of(path), blur);
}

Index Alignment::terms_of(std::size_t detection) const {
  return path_size_ + term::kCount * static_cast<Index>(detections_[detection].radar);
}

// Under a Cauchy loss, whose weight is held for one round.
void Alignment::add_doppler(const LinearDoppler& doppler, Index knot, Index terms) {
  const double weight = kDopplerWeight / (doppler.variance + square(doppler.residual) / 4);
  const Eigen::Matrix<double, kOfPath, 1> by_path = weight * doppler.by_path;
  const Terms by_terms = weight * doppler.by_terms;
  doppler_gradient_.segment<kOfPath>(knot) += doppler.residual * by_path;
  doppler_gradient_.segment<term::kCount>(terms) += doppler.residual * by_terms;
  for (Index i = 0; i < kOfPath; ++i) {
    doppler_hessian_.col(knot + i).segment<kOfPath>(knot) += doppler.by_path[i] * by_path;
  }
  for (Index i = 0; i < term::kCount; ++i) {
    auto column = doppler_hessian_.col(terms + i);
    column.segment<kOfPath>(knot) += doppler.by_terms[i] * by_path;
    column.segment<term::kCount>(terms) += doppler.by_terms[i] * by_terms;
  }
}

void Alignment::find_pairs(Point chord, double blur) {
  struct Spot {
    Point place;          // x along the chord
    double variance = 0;  // across its ray
    std::uint32_t index = 0;
  };
  const double least = square(kPlaceNoise) + square(blur);
  std::vector<Spot> spots;
  std::vector<Matrix2> noises;
  double widest = 0;
  for (std::uint32_t i = 0; i < places_.size(); ++i) {
    const Vector2 side = kAzimuthNoise * places_[i].by_terms.row(term::kYaw);
    noises.emplace_back(least * Matrix2::Identity() + side * side.transpose());
    spots.push_back({Point(places_[i].value.x(), places_[i].value.y()) * std::conj(chord),
                     least + side.squaredNorm() + 2 * square(kTargetSize), i});
    widest = std::max(widest, spots.back().variance);
  }
  std::ranges::sort(spots, {}, [](const Spot& spot) { return spot.place.real(); });

  // How many partners each averaged detection has, among its own radar's and among the others'.
  std::vector<std::array<double, 2>> partners(places_.size(), {1, 1});
  const auto kind_of = [&](const Pair& pair) {
    return detections_[pair.first].radar == detections_[pair.second].radar ? 0 : 1;
  };
  for (auto a = spots.begin(); a != spots.end(); ++a) {
    const double end = a->place.real() + kReach * std::sqrt(a->variance + widest);
    for (auto b = a + 1; b != spots.end() && b->place.real() < end; ++b) {
      const Point gap = b->place - a->place;
      if (dot(gap, gap) > square(kReach) * (a->variance + b->variance)) continue;
      const AveragedDetection& one = detections_[a->index];
      const AveragedDetection& other = detections_[b->index];
      const double wait = std::abs(one.time - other.time);
      if (wait > kLongestWait || (one.radar == other.radar && wait < kSameScans)) continue;
      // Pairs across radars must already be close at the search's positions. Otherwise pairing anew
      // in each round would let a radar slide along a rail.
      const Vector2 forward = places_[a->index].by_terms.row(term::kX);
      if (one.radar != other.radar &&
          std::abs(dot(one.searched - other.searched, {forward.x(), forward.y()})) > kSearchPeak)
        continue;
      const Vector2 aspect = kTargetSize * (places_[a->index].ray - places_[b->index].ray);
      const Matrix2 noise = square(kReach) * (noises[a->index] + noises[b->index] +
                                              aspect.squaredNorm() * Matrix2::Identity());
      Pair pair{a->index, b->index, 1 - square(wait / kLongestWait)};
      pair.metric << noise(1, 1), -noise(0, 1), -noise(0, 1), noise(0, 0);
      pair.metric /= noise(0, 0) * noise(1, 1) - square(noise(0, 1));
      const Vector2 apart = places_[a->index].value - places_[b->index].value;
      const double distance = apart.dot(pair.metric * apart) / square(kSlack);
      if (distance >= 1) continue;
      partners[a->index][kind_of(pair)] += pair.weight * (1 - distance);
      partners[b->index][kind_of(pair)] += pair.weight * (1 - distance);
      pairs_.push_back(pair);
    }
  }
  // Each averaged detection has the same total weight, however many partners share it.
  for (Pair& pair : pairs_) {
    const int kind = kind_of(pair);
    pair.weight *=
        kPlaceWeight * square(kReach) / (partners[pair.first][kind] + partners[pair.second][kind]);
  }
}

std::vector<Vector2> Alignment::places_after(const Vector& step) const {
  std::vector<Vector2> moved(places_.size());
  for (std::size_t i = 0; i < moved.size(); ++i) {
    const LinearPlace& place = places_[i];
    for (Index axis = 0; axis < 2; ++axis) {
      moved[i][axis] = place.value[axis] +
                       place.by_path.col(axis).dot(step.segment<kOfPath>(place.first_knot)) +
                       place.by_terms.col(axis).dot(step.segment<term::kOfPlace>(terms_of(i)));
    }
  }
  return moved;
}

double Alignment::cost(const Vector& step, Vector& gradient) const {
  gradient = doppler_gradient_ + doppler_hessian_ * step;
  double sum = step.dot(doppler_gradient_ + gradient) / 2;
  const std::vector<Vector2> moved = places_after(step);
  std::vector<Vector2> pulls(moved.size(), Vector2::Zero());
  for (const Pair& pair : pairs_) {
    const Vector2 apart = moved[pair.first] - moved[pair.second];
    const Vector2 scaled = pair.metric * apart;
    const Kernel kernel(apart.dot(scaled));
    const Vector2 pull = 2 * pair.weight * kernel.slope * scaled;
    sum += pair.weight * kernel.value;
    pulls[pair.first] += pull;
    pulls[pair.second] -= pull;
  }
  for (std::size_t i = 0; i < moved.size(); ++i) {
    const LinearPlace& place = places_[i];
    gradient.segment<kOfPath>(place.first_knot) += place.by_path.lazyProduct(pulls[i]);
    gradient.segment<term::kOfPlace>(terms_of(i)) += place.by_terms.lazyProduct(pulls[i]);
  }
  return sum;
}

// With M a pair's Hessian by its distance, the sum of (Ja - Jb)' M (Ja - Jb) is A + A', where each
// averaged detection a adds (D Ja / 2 - sum of M Jb)' Ja to A, and D is the sum of M over all its
// pairs.
Matrix Alignment::hessian(const Vector& step, Curvature curvature) const {
  const std::vector<Vector2> moved = places_after(step);
  std::vector<Matrix2> bends(pairs_.size());
  std::vector<Matrix2> sums(moved.size(), Matrix2::Zero());
  std::vector<std::pair<std::size_t, std::size_t>> runs(moved.size());
  for (std::size_t p = 0; p < pairs_.size(); ++p) {
    const Pair& pair = pairs_[p];
    const Vector2 apart = moved[pair.first] - moved[pair.second];
    const Vector2 scaled = pair.metric * apart;
    const Kernel kernel(apart.dot(scaled));
    if (curvature == Curvature::exact) {
      bends[p] = 2 * pair.weight *
                 (kernel.slope * pair.metric + 2 * kernel.bend * scaled * scaled.transpose());
    } else {
      bends[p] = pair.weight * std::max(kernel.slope, 0.0) * pair.metric;
    }
    sums[pair.first] += bends[p];
    sums[pair.second] += bends[p];
    if (runs[pair.first].second == 0) runs[pair.first].first = p;
    runs[pair.first].second = p + 1;
  }

  Matrix half = Matrix::Zero(size(), size());
  Eigen::Matrix<double, Eigen::Dynamic, 2> mixed = Matrix::Zero(size(), 2);
  std::vector<Index> radars;  // where the terms stand that `mixed` has
  for (std::size_t a = 0; a < moved.size(); ++a) {
    if (sums[a].isZero(0)) continue;
    const LinearPlace& own = places_[a];
    Index from = own.first_knot;
    Index to = from;
    radars.clear();
    const auto mix = [&](std::size_t b, const Matrix2& factor) {
      const LinearPlace& place = places_[b];
      mixed.middleRows<kOfPath>(place.first_knot) += place.by_path.lazyProduct(factor);
      mixed.middleRows<term::kOfPlace>(terms_of(b)) += place.by_terms.lazyProduct(factor);
      from = std::min(from, place.first_knot);
      to = std::max(to, place.first_knot + kOfPath);
      if (std::ranges::find(radars, terms_of(b)) == radars.end()) radars.push_back(terms_of(b));
    };
    mix(a, sums[a] / 2);
    for (std::size_t p = runs[a].first; p < runs[a].second; ++p) {
      if (!bends[p].isZero(0)) mix(pairs_[p].second, -bends[p]);
    }
    const auto add_column = [&](Index column, double x, double y) {
      const auto added = x * mixed.col(0) + y * mixed.col(1);
      half.col(column).segment(from, to - from) += added.segment(from, to - from);
      for (const Index at : radars) {
        half.col(column).segment<term::kOfPlace>(at) += added.segment<term::kOfPlace>(at);
      }
    };
    for (Index i = 0; i < kOfPath; ++i) {
      add_column(own.first_knot + i, own.by_path(i, 0), own.by_path(i, 1));
    }
    for (Index i = 0; i < term::kOfPlace; ++i) {
      add_column(terms_of(a) + i, own.by_terms(i, 0), own.by_terms(i, 1));
    }
    mixed.setZero();
  }
  return doppler_hessian_ + half + half.transpose();
}

std::vector<Pair> Alignment::matches(const Vector& step) const {
  const std::vector<Vector2> moved = places_after(step);
  std::vector<Pair> found;
  for (Pair pair : pairs_) {
    const Vector2 apart = moved[pair.first] - moved[pair.second];
    pair.weight *= Kernel(apart.dot(pair.metric * apart)).value / Kernel(0).value / square(kReach);
    if (pair.weight > 0) found.push_back(pair);
  }
  return found;
}

}  // namespace radarcal::refine
