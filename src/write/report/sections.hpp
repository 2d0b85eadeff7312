// The parts of the report. Each is empty when there is nothing to show.
#pragma once

#include <string>

#include "assess/diagnostics.hpp"
#include "radarcal/check.hpp"
#include "write/report/nominal.hpp"
#include "write/report/plot.hpp"

namespace radarcal::io::report {

Html tables_markup(const std::vector<Table>& tables, const Palette& palette);

/// The verdict, the tables and what to do next.
Html overview(const Calibration& calibration, const NominalRig& nominal, const Palette& palette);
Html overview(const Check& check, const Palette& palette);
Html alternatives_section(const Calibration& calibration, const Palette& palette);

Html rig_section(const Calibration& calibration, const NominalRig& nominal, const Palette& palette);
/// The stored rig, with the verdicts.
Html rig_section(const Check& check, const Calibration& stored, const Palette& palette);
Html nominal_section(const Calibration& calibration, const NominalRig& nominal,
                     const Palette& palette);
Html changes_section(const Check& check, const Palette& palette);
/// Each radar's change of yaw over several drives.
Html history_section(const Check& check, const Palette& palette);
Html errors_section(const Calibration& calibration, const Palette& palette);

/// What the plots of a drive are made from.
struct Evidence {
  const Calibration& calibration;
  const Diagnostics& diagnostics;
  const Palette& palette;
  std::string before;  ///< what the fit is compared with, such as "the nominal mounts"
  std::string given;   ///< what the mounts are that were given as nominal
};

Html lidar_section(const Evidence& evidence);
Html map_section(const Evidence& evidence);
Html comparison_section(const Evidence& evidence);
Html drive_section(const Evidence& evidence);
Html residuals_section(const Evidence& evidence);
Html cost_section(const Evidence& evidence);
Html progress_section(const Evidence& evidence);
Html radars_section(const Evidence& evidence);

}  // namespace radarcal::io::report
