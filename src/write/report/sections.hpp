// The parts of the report. Each is empty when there is nothing to show.
#pragma once

#include <string>

#include "assess/diagnostics.hpp"
#include "radarcal/check.hpp"
#include "write/report/plot.hpp"

namespace radarcal::io::report {

/// The verdict, the table and what to do next.
Html overview(const Calibration& calibration, const Palette& palette);
Html overview(const Check& check, const Palette& palette);
/// What the new drive of a check gives by itself.
Html mounts_section(const Calibration& calibration, const Palette& palette);
Html alternatives_section(const Calibration& calibration, const Palette& palette);
Html assumptions_section(const Calibration& calibration);

Html rig_section(const Calibration& calibration, const Palette& palette);
/// The stored rig, and how it has changed.
Html rig_section(const Check& check, const Calibration& stored, const Palette& palette);

/// What the plots of a drive are made from.
struct Evidence {
  const Calibration& calibration;
  const Diagnostics& diagnostics;
  const Palette& palette;
  std::string before;  ///< what the fit is compared with, such as "the nominal mounts"
};

Html map_section(const Evidence& evidence);
Html drive_section(const Evidence& evidence);
Html residuals_section(const Evidence& evidence);
Html cost_section(const Evidence& evidence);
Html progress_section(const Evidence& evidence);
Html radars_section(const Evidence& evidence);

}  // namespace radarcal::io::report
