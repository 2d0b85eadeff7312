#include "write/export/origin.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace radarcal::io {

std::optional<double> shared_shift(const std::vector<Coordinate>& radars) {
  constexpr double kDrawingError = 0.1;  // m: a tape against a curved bumper, at 95%
  std::vector<Estimate> shifts;
  double sum = 0;
  for (const auto& [found, given] : radars) {
    if (!found || std::isnan(given)) continue;
    shifts.push_back({found->value - given, found->low - given, found->high - given});
    sum += shifts.back().value;
  }
  if (shifts.size() < 2) return std::nullopt;
  const double mean = sum / static_cast<double>(shifts.size());
  const auto shares_it = [&](const Estimate& one) {
    const double allowed = kDrawingError + (one.high - one.low) / 2;
    return std::abs(mean) > allowed &&
           std::abs(one.value - mean) < std::min(std::abs(mean) / 2, allowed);
  };
  return std::ranges::all_of(shifts, shares_it) ? std::optional(mean) : std::nullopt;
}

void refuse_other_origin(const Layout& layout, const std::vector<UsersPosition>& positions,
                         const std::string& source, std::vector<std::string>& warnings) {
  if (layout.frame != Frame::vehicle) return;
  for (const Index axis : {0, 1}) {
    std::vector<Coordinate> radars;
    for (const auto& [radar, position] : positions) {
      // A radar at the origin has not been measured yet.
      if (std::hypot(position.x(), position.y()) == 0) continue;
      radars.push_back({radar->taken[axis], position[axis]});
    }
    const std::optional<double> shift = shared_shift(radars);
    if (!shift) continue;
    const std::string fact = fmt::format(
        "the result has every radar {:.2f} m {} where {} has it", std::abs(*shift),
        axis == 0 ? (*shift > 0 ? "ahead of" : "behind") : (*shift > 0 ? "left of" : "right of"),
        source);
    if (layout.axle_at) {
      warnings.push_back("This moves the whole rig: " + fact + ".");
      continue;
    }
    throw InputError(fmt::format(
        "{}, so the two seem to count from different origins; the result's is the middle of the "
        "rear axle. To keep your origin, pass {}. If that is on the axle, and the radars should "
        "all move, pass --axle-at 0",
        fact, axis == 0 ? fmt::format("--axle-at {:.3f}", -*shift) : "--only rotation"));
  }
}

}  // namespace radarcal::io
