#include "pipeline/refinement.hpp"

#include <utility>

#include "explain/refinement.hpp"
#include "refine/refine.hpp"

namespace radarcal {

Calibration refined(Calibration start, const Recording& recording,
                    const CalibrateOptions& options) {
  refine::Outcome outcome = refine::align_targets(start, recording, options);
  refine::merge(outcome, start);
  return with_verdicts(std::move(start), outcome.verdicts);
}

}  // namespace radarcal
