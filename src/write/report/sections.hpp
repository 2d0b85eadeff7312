// The parts of the report. Each is empty when there is nothing to show.
#pragma once

#include <string>

#include "assess/diagnostics.hpp"
#include "radarcal/check.hpp"
#include "write/report/plot.hpp"

namespace radarcal::io::report {

/// Whether its frame is that of the poses, the IMU or the lidar.
bool is_of_a_sensor(const Calibration& calibration);
/// "the vehicle's frame".
std::string frame_in_words(const Calibration& calibration);

/// The plane's numbers alone. Without a reference there are no axes.
Html mounts_table(std::string_view id, const std::vector<RadarCalibration>& radars,
                  const std::string& reference, const Palette& palette);
Html mounts_tables(const Calibration& calibration, const Palette& palette);
Html changes_table(const Check& check, const Palette& palette);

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
Html difference_plots(const std::vector<RadarCheck>& radars, const Palette& palette,
                      const Tolerance& tolerance);
/// Each radar's change of yaw over several drives.
Html history_section(const Check& check, const Palette& palette);
Html side_section(const Calibration& calibration, const Palette& palette);

/// Marks the origin of a calibration in a sensor's frame. `reach` is a boresight's length.
void draw_sensor(Plot& plot, const Calibration& calibration, double reach);
/// Where it has not, as in a camera's frame, x and y are not the view from above.
bool has_z_up(const Calibration& calibration);
Html plan_in_other_axes(const Calibration& calibration, const Palette& palette);

Html errors_section(const Calibration& calibration, const Palette& palette);
Html clocks_section(const Calibration& calibration, const Palette& palette);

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
