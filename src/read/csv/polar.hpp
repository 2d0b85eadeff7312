// Ranges and angles to coordinates, in a loop that the compiler can vectorise.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>

#include "support/angles.hpp"

namespace radarcal::io::csv {

/// In place: (range, angle) becomes (range cos angle, range sin angle), to 3e-7 of the range.
inline void polar_to_cartesian(std::span<float> range, std::span<float> angle) {
  constexpr float kWidest = 8;  // rad; beyond this, the reduction below would lose digits
  unsigned wide = 0;
  for (const float value : angle) wide += std::abs(value) > kWidest ? 1 : 0;
  if (wide > 0) {
    for (float& value : angle) value = static_cast<float>(wrap_angle(value));
  }
  // Adding and subtracting this rounds a small float to a whole number.
  constexpr float kRounder = 12582912;
  constexpr float kPiHigh = 3.140625F;  // few bits, so that its multiples are exact
  constexpr auto kPiLow = static_cast<float>(kPi - 3.140625);
  for (std::size_t i = 0; i < range.size(); ++i) {
    const float half_turns = (angle[i] * static_cast<float>(1 / kPi) + kRounder) - kRounder;
    const float odd = half_turns - 2 * ((half_turns / 2 + kRounder) - kRounder);
    const float a = (angle[i] - half_turns * kPiHigh) - half_turns * kPiLow;
    // Taylor series by Horner's rule, for |a| up to a quarter turn.
    float sine = 1;
    float cosine = 1;
    for (int n = 12; n > 0; n -= 2) {
      sine = 1 - sine * (a * a * (1 / static_cast<float>(n * (n + 1))));
      cosine = 1 - cosine * (a * a * (1 / static_cast<float>(n * (n - 1))));
    }
    const float signed_range = range[i] * (1 - 2 * odd * odd);
    range[i] = signed_range * cosine;
    angle[i] = signed_range * a * sine;
  }
}

}  // namespace radarcal::io::csv
