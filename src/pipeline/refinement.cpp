#include "pipeline/refinement.hpp"

namespace radarcal {

Calibration refined(Calibration start, const Recording& /*recording*/,
                    const CalibrateOptions& /*options*/) {
  return start;
}

}  // namespace radarcal
