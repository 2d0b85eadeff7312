// What there is to say of a fit, beyond the faults that it met.
#pragma once

#include "assess/output_frame.hpp"
#include "pipeline/fit/estimation.hpp"

namespace radarcal {

/// Of the signals that were left out. Losing the aid that the frame needs is a fault.
Notes notes_on_omissions(const Estimation& estimation, Frame frame);

/// Of a fit that was found: what it rests on, what it could not use, and how it ended.
Notes notes_on_fit(const Setup& setup, const Estimation& estimation, const OutputFrame& frame);

/// The sensors' errors that were estimated, and are large enough for a user to know of.
Notes notes_on_sensors(const Calibration& calibration);

Notes notes_on_solver(const Solution& solution);

}  // namespace radarcal
