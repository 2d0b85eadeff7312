#include "ego/noise.hpp"

#include <algorithm>

namespace radarcal::ego {

NoiseEvidence& NoiseEvidence::operator+=(const NoiseEvidence& other) {
  count += other.count;
  share += other.share;
  share_squared += other.share_squared;
  error += other.error;
  share_error += other.share_error;
  return *this;
}

Noise updated_noise(const Noise& noise, const NoiseEvidence& evidence, double gain) {
  // Each part gets a factor. Where the targets cannot tell the parts apart, a ridge worth a few
  // detections holds both factors at the common one.
  constexpr double kRidge = 2;
  constexpr double kMostApart = 3;
  const double common = evidence.error / evidence.count;
  const double doppler_doppler = evidence.share_squared + kRidge;
  const double doppler_azimuth = evidence.share - evidence.share_squared;
  const double azimuth_azimuth = evidence.count - evidence.share - doppler_azimuth + kRidge;
  const double excess = evidence.share_error - common * evidence.share;
  const double step =
      excess / (doppler_doppler * azimuth_azimuth - doppler_azimuth * doppler_azimuth);
  const auto factor = [&](double difference) {
    const double full = std::clamp(common + difference, common / kMostApart, common * kMostApart);
    return 1 - gain + gain * full;
  };
  return {std::clamp(noise.doppler * factor(step * (azimuth_azimuth + doppler_azimuth)),
                     kLeastNoise.doppler, kMostNoise.doppler),
          std::clamp(noise.azimuth * factor(-step * (doppler_doppler + doppler_azimuth)),
                     kLeastNoise.azimuth, kMostNoise.azimuth)};
}

}  // namespace radarcal::ego
