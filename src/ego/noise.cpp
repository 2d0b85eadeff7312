#include "ego/noise.hpp"

#include <Eigen/LU>
#include <algorithm>

namespace radarcal::ego {

NoiseEvidence& NoiseEvidence::operator+=(const NoiseEvidence& other) {
  shares += other.shares;
  errors += other.errors;
  return *this;
}

Noise updated_noise(const Noise& noise, const NoiseEvidence& evidence, double gain) {
  // Each variance component gets a factor. Where the detections cannot tell them apart, a ridge
  // worth a few detections holds all factors at the common one.
  constexpr double kRidge = 2;
  constexpr double kMostApart = 3;
  const double common = evidence.error() / evidence.count();
  // Elevation has a small share, so it is learnt only from all the steps that the gain averages.
  const Matrix3 ridge = kRidge * Vector3(1, 1, gain).asDiagonal();
  const Vector3 difference = (evidence.shares + ridge).inverse() *
                             (evidence.errors - common * evidence.shares.rowwise().sum());
  const auto updated = [&](double Noise::*part, Index index) {
    const double full =
        std::clamp(common + difference[index], common / kMostApart, common * kMostApart);
    return std::clamp(noise.*part * (1 - gain + gain * full), kLeastNoise.*part, kMostNoise.*part);
  };
  return {updated(&Noise::doppler, 0), updated(&Noise::azimuth, 1), updated(&Noise::elevation, 2)};
}

}  // namespace radarcal::ego
