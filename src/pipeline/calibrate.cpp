#include "radarcal/calibrate.hpp"

#include "pipeline/describe/outcome.hpp"

namespace radarcal {

Calibration calibrate(const Recording& recording, const CalibrateOptions& options) {
  const Setup setup = set_up(recording, options);
  return describe(setup, estimate_rig(setup), options.frame, setup.reference).calibration;
}

}  // namespace radarcal
