#include "ego/rays.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "support/statistics.hpp"

namespace radarcal::ego {

void require_equal_lengths(const Scan& scan) {
  const std::size_t size = scan.x.size();
  if (scan.y.size() == size && scan.doppler.size() == size &&
      (scan.z.empty() || scan.z.size() == size)) {
    return;
  }
  throw InputError("the scan at " + std::to_string(scan.time) + " s has " + std::to_string(size) +
                   " x, " + std::to_string(scan.y.size()) + " y, " + std::to_string(scan.z.size()) +
                   " z and " + std::to_string(scan.doppler.size()) +
                   " doppler values; give them one length (z may be empty)");
}

bool has_elevation(const Scan& scan) {
  return std::any_of(scan.z.begin(), scan.z.end(),
                     [](float z) { return z != 0 && std::isfinite(z); });
}

void Rays::assign(const Scan& scan) {
  size_ = static_cast<std::uint32_t>(scan.x.size());
  spatial_ = has_elevation(scan);
  const std::size_t padded = (size_ + kPadding - 1) / kPadding * kPadding;
  // Whole registers are read from the scan itself, and the rest from a padded copy.
  Detections whole{.padded = size_ / kPadding * kPadding};
  Detections rest{.padded = padded - whole.padded};
  const std::array given = {&scan.x, &scan.y, &scan.z, &scan.doppler};
  const std::array own = {&x_, &y_, &z_, &closing_};
  for (std::size_t k = 0; k < own.size(); ++k) {
    own[k]->resize(padded);
    whole.to[k] = own[k]->data();
    rest.from[k] = rest.to[k] = whole.to[k] + whole.padded;
    whole.from[k] = given[k]->empty() ? whole.to[k] : given[k]->data();
    std::fill(given[k]->empty() ? whole.to[k] : rest.to[k], whole.to[k] + padded, 0.0F);
    if (!given[k]->empty())
      std::copy_n(whole.from[k] + whole.padded, size_ - whole.padded, rest.to[k]);
  }
  const Usable most = make_rays(whole);
  const Usable last = make_rays(rest);
  usable_ = static_cast<std::uint32_t>(most.count + last.count);
  mean_doppler_ = (most.speed_sum + last.speed_sum) / std::max(usable_, 1U);
}

void Rays::assign(const Rays& all, const std::vector<std::uint32_t>& indices) {
  size_ = static_cast<std::uint32_t>(indices.size());
  spatial_ = all.spatial_;
  mean_doppler_ = all.mean_doppler_;
  const std::size_t padded = (size_ + kPadding - 1) / kPadding * kPadding;
  for (std::vector<float>* column : {&x_, &y_, &z_}) column->assign(padded, 0);
  closing_.assign(padded, kNever);
  usable_ = 0;
  for (std::size_t i = 0; i < size_; ++i) {
    x_[i] = all.x_[indices[i]];
    y_[i] = all.y_[indices[i]];
    z_[i] = all.z_[indices[i]];
    closing_[i] = all.closing_[indices[i]];
    usable_ += closing_[i] == kNever ? 0 : 1;
  }
}

void Rays::discard(std::size_t index) {
  if (closing_[index] == kNever) return;
  x_[index] = y_[index] = z_[index] = 0;
  closing_[index] = kNever;
  --usable_;
}

Hypothesis Rays::hypothesis(const Vector3& velocity, const Noise& gate) const {
  constexpr double kNarrowestGate = 1e-18;
  constexpr double kWidestGate = 1e12;
  return {.x = x_.data(),
          .y = y_.data(),
          .z = z_.data(),
          .closing = closing_.data(),
          .padded = x_.size(),
          .vx = static_cast<float>(velocity.x()),
          .vy = static_cast<float>(velocity.y()),
          .vz = static_cast<float>(velocity.z()),
          .gate_doppler = static_cast<float>(std::clamp(gate.doppler, kNarrowestGate, kWidestGate)),
          .gate_azimuth = static_cast<float>(gate.azimuth),
          .gate_elevation = static_cast<float>(gate.elevation)};
}

double Rays::support(const Vector3& velocity, const Noise& gate) const {
  // The gate grows with speed, so an implausibly fast hypothesis gets that of a plausible speed.
  constexpr double kSpeedOverMeanDoppler = 4;
  const double speed_squared = velocity.head<2>().squaredNorm();
  const double plausible_squared = square(kSpeedOverMeanDoppler * mean_doppler_);
  const double share = speed_squared > plausible_squared ? plausible_squared / speed_squared : 1;
  return sum_support(hypothesis(velocity, {gate.doppler, share * gate.azimuth}));
}

NormalEquations Rays::normal_equations(const Vector3& velocity, const Weighting& weighting) const {
  return sum_normal_equations(hypothesis(velocity, weighting.gate), weighting.noise,
                              weighting.tapered, spatial_);
}

void Rays::find_inliers(const Vector3& velocity, const Noise& gate,
                        std::vector<std::uint32_t>& inliers) const {
  inliers.resize(x_.size());
  inliers.resize(list_inliers(hypothesis(velocity, gate), inliers.data()));
}

}  // namespace radarcal::ego
