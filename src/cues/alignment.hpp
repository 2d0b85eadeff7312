// How the stationary detections of two scans of one radar line up.
//
// Between the scans the radar moves by a known displacement and turns by an unknown angle. Seen
// from the middle of that path a landmark has the same range in both scans, and its bearings differ
// by the angle. So detections are paired by range, and each pair votes for an angle.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "radarcal/types.hpp"
#include "support/plane.hpp"
#include "support/series.hpp"

namespace radarcal {

/// s between the scans that are compared: long enough for the angle to stand out from the noise,
/// short enough for the landmarks to stay in view.
inline constexpr double kAlignmentSpan = 0.5;

/// Pairs of detections. Each array goes on to a whole vector register, with weights of zero.
struct Matches {
  std::size_t count = 0;
  std::vector<float> angle;      ///< rad that the radar would have turned
  std::vector<float> weight;     ///< in (0, 1]: how well the ranges agree
  std::vector<float> sharpness;  ///< one over the rad within which the angle of a true pair lies
};

/// Holds its buffers, so that matching allocates nothing once it is warm.
class TargetMatcher {
 public:
  /// Appends the pairs whose angle is within `tolerance` of `expected`, with `expected` taken off.
  /// `displacement` is in the radar's frame halfway through the turn.
  void match(const Scan& earlier, const Scan& later, const Vector2& displacement, double expected,
             double tolerance, Matches& matches);

 private:
  /// Those out of reach have a range of zero. The arrays go on for a vector register, far from any
  /// detection.
  struct Targets {
    std::size_t count = 0;
    std::vector<float> x;
    std::vector<float> y;
    std::vector<float> range;

    void make_room(std::size_t size);
    void assign(const Scan& scan, const Vector2& shift);
  };
  void sort_by_range();

  Targets earlier_;
  Targets later_;
  Targets by_range_;  // the later ones
  std::vector<std::uint32_t> cell_starts_;
};

/// Matches gathered by angle, in bins centred on zero.
class Votes {
 public:
  static constexpr double kBin = 0.01;  ///< rad
  static constexpr int kCentre = 100;
  static constexpr int kBins = 2 * kCentre + 1;
  static constexpr double kLargestAngle = kBin * kCentre;

  /// `scale` multiplies the matches' angles.
  void add(const Matches& matches, double scale = 1);
  /// What stands out from the smooth background of chance pairs, per bin.
  std::vector<float> peaks() const;

 private:
  std::vector<float> bins_ = std::vector<float>(kBins, 0);
};

/// The scan that comes about kAlignmentSpan after `targets[earlier]`, if there is one.
std::optional<std::size_t> partner_of(const std::vector<Scan>& targets, std::size_t earlier);

/// The radar's displacement between two times if it turned at a steady rate, to first order.
std::optional<Vector2> displacement_between(const Series& velocity, double from, double to);

}  // namespace radarcal
