// The covariance of the free parameters, under errors that drift.
#pragma once

#include "assess/linearisation.hpp"

namespace radarcal {

/// Its bread is the eliminated cost's information less the part that noise in the twists fakes; a
/// direction that is mostly fake counts as unknown. Its filling is the variance of the gradient
/// under the errors' spectrum (see spectrum.hpp).
Covariance sandwich_covariance(Linearisation linearisation);

}  // namespace radarcal
