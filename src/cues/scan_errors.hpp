// A radar's own errors: how each moves its fitted velocities, and what its scans say of them.
// docs/scans.md has the formulas.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <algorithm>
#include <array>
#include <map>
#include "radarcal/recording.hpp"
#include "support/angles.hpp"
#include "support/linear.hpp"

namespace radarcal {

/// Places in a vector of errors. All are zero for an ideal radar.
namespace scan_error {
inline constexpr Index kDopplerBias = 0;    ///< m/s added to every Doppler
inline constexpr Index kDopplerScale = 1;   ///< measured over true, less one
inline constexpr Index kDopplerLag = 2;     ///< s by which a tracked velocity trails its position
inline constexpr Index kRangeRateLag = 3;   ///< s by which a smoothed range rate trails it
inline constexpr Index kSquaredHeight = 4;  ///< m^2, mean, of reflectors off a 2D radar's plane
inline constexpr Index kAzimuthScale = 5;   ///< measured over true, less one, about the boresight
inline constexpr Index kPointsOffset = 6;   ///< m by which its points lie left of the Doppler's
inline constexpr Index kAzimuthPerDoppler = 7;  ///< rad per m/s
inline constexpr Index kAzimuthCurve = 8;       ///< the first of its terms, each in rad RMS
inline constexpr Index kCurveTerms = 3;
inline constexpr Index kCount = kAzimuthCurve + kCurveTerms;
}  // namespace scan_error

using ScanErrorVector = Eigen::Matrix<double, scan_error::kCount, 1>;
using ScanErrorMatrix = Eigen::Matrix<double, scan_error::kCount, scan_error::kCount>;
/// fitted velocity = true velocity + sensitivity * errors.
using Sensitivity = Eigen::Matrix<double, 3, scan_error::kCount>;

/// The azimuths between which a radar sees. The default stands in where there are no detections.
struct FieldOfView {
  double right = radians(-60);
  double left = radians(60);
  /// The offset and the slope that the curve's polynomials have where the detections are.
  Eigen::Matrix<double, 3, 2> trend = Eigen::Matrix<double, 3, 2>::Zero();

  /// The curve at this azimuth is terms . errors.segment<kCurveTerms>(kAzimuthCurve): rad by which
  /// the azimuth is too large. They are the Legendre polynomials of degree 2 to 4 over the view
  /// less their trend, so the yaw is the one that suits the detections best on average. Outside the
  /// view they keep their value at its edge.
  Vector3 curve_terms(double azimuth) const {
    const double inside = std::min(std::max(azimuth, right), left);
    const double x = (2 * inside - right - left) / (left - right);
    const double xx = x * x;
    return {std::sqrt(5.0) / 2 * (3 * xx - 1) - trend(0, 0) - trend(0, 1) * inside,
            std::sqrt(7.0) / 2 * (5 * xx - 3) * x - trend(1, 0) - trend(1, 1) * inside,
            3.0 / 8 * ((35 * xx - 30) * xx + 3) - trend(2, 0) - trend(2, 1) * inside};
  }
};

/// Of one radar, from its tracks in all drives, so that its curve means the same in each.
FieldOfView field_of_view(const std::vector<const Track*>& tracks);

/// The Gaussian factor exp(-e' information e / 2 + vector' e) on the errors e. The information is
/// positive semi-definite, and zero for what the scans do not show. Those of drives add.
struct ScanEvidence {
  ScanErrorMatrix information = ScanErrorMatrix::Zero();
  ScanErrorVector vector = ScanErrorVector::Zero();
};

/// rad/s about the radar's levelled z, at one of the track's own stamps; empty where unknown.
using YawRateAt = std::function<std::optional<double>(double time)>;

/// Keeps no reference to the track. Works on tracks of velocities too, which give no evidence.
class ScanErrors {
 public:
  /// Without a yaw rate the evidence says nothing of the lag.
  ScanErrors(const Track& track, const FieldOfView& view, const YawRateAt& yaw_rate = {});

  /// With each scan's velocity eliminated, so it is independent of the fitted velocities.
  const ScanEvidence& evidence() const { return evidence_; }

  /// Of the velocities within about half a second of `time`, one of the track's own stamps, where
  /// the radar moves at `velocity` in its levelled frame. The last row is zero without elevation.
  Sensitivity sensitivity(double time, const Vector3& velocity, double yaw_rate) const;

 private:
  struct Moment {
    double time = 0;
    Sensitivity sensitivity;  ///< the lag's is that of its range term at 1 rad/s
  };

  const Sensitivity& usual_sensitivity(const Vector3& velocity) const;

  FieldOfView view_;
  mutable std::map<std::array<double, 3>, Sensitivity> usual_;  ///< a cache, by velocity
  ScanEvidence evidence_;
  std::vector<Moment> moments_;
  Scan usual_targets_;         ///< stands in for scans that kept none
  Vector3 noise_;              ///< variances of Doppler, azimuth and elevation
  double squared_height_ = 0;  // m^2, roughly
};

}  // namespace radarcal
