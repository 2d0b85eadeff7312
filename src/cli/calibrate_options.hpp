// The options that shape a calibration, for `calibrate`, `check` and `monitor`.
#pragma once

#include <map>
#include <string>

#include "cli/command.hpp"
#include "radarcal/calibrate.hpp"
#include "radarcal/io/read.hpp"

namespace radarcal::cli {

OptionGroup calibration_options();
CalibrateOptions calibrate_options(const Arguments& arguments, const io::ReadOptions& reading);

Option time_offset_option();
std::map<std::string, double> time_offsets(const Arguments& arguments);

Option prior_option();
Priors priors(const Arguments& arguments);

Option no_refine_option();

}  // namespace radarcal::cli
