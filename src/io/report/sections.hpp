// The parts of the report. Each is empty when there is nothing to show.
#pragma once

#include <string>

#include "assess/diagnostics.hpp"
#include "io/report/markup.hpp"
#include "radarcal/check.hpp"

namespace radarcal::io::report {

/// The verdict, the table and what to do next.
Html overview(const Calibration& calibration);
Html overview(const Check& check);
/// What the new drive of a check gives by itself.
Html mounts_section(const Calibration& calibration);
Html alternatives_section(const Calibration& calibration);
Html assumptions_section(const Calibration& calibration);

Html rig_section(const Calibration& calibration);
/// The stored rig, and how it has changed.
Html rig_section(const Check& check, const Calibration& stored);

Html map_section(const Diagnostics& diagnostics);
Html drive_section(const Diagnostics& diagnostics, bool metric);
Html residuals_section(const Diagnostics& diagnostics);
Html cost_section(const Diagnostics& diagnostics, const std::string& reference);
Html progress_section(const Diagnostics& diagnostics);
Html radars_section(const Diagnostics& diagnostics);

}  // namespace radarcal::io::report
