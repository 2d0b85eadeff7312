#include <algorithm>

#include "pipeline/comparison.hpp"
#include "radarcal/check.hpp"

namespace radarcal {

Check compare(const Calibration& stored, const Calibration& other, const Tolerance& tolerance) {
  if (!(tolerance.yaw > 0 && tolerance.position > 0)) {
    throw InputError("--tolerance must be above zero");
  }
  if (stored.radars.empty()) throw InputError("the stored calibration holds no radar");
  Check result{.verdict = Verdict::holds,
               .radars = compare_calibrations(stored, other, tolerance),
               .tolerance = tolerance,
               .calibration = other};
  for (RadarCheck& radar : result.radars) {
    if (std::ranges::count(other.radars, radar.name, &RadarCalibration::name) == 0) {
      radar.verdict = Verdict::missing;
    }
  }
  for (const Verdict worse : {Verdict::unknown, Verdict::missing, Verdict::moved}) {
    if (std::ranges::count(result.radars, worse, &RadarCheck::verdict) > 0) result.verdict = worse;
  }
  return result;
}

}  // namespace radarcal
