#include "explain/lidar.hpp"

#include <algorithm>
#include <string>

#include "lidar/record.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

void add_findings_on_clouds(const LidarRecord& record, const std::string& lidar,
                            std::vector<Finding>& findings) {
  const auto sweeps = [&](std::size_t count) {
    return std::to_string(count) + " of the " + std::to_string(record.sweeps) + " sweeps of " +
           lidar;
  };
  if (record.sweeps == 0) {
    findings.push_back({"lidar_unused", "",
                        "No cloud of " + lidar +
                            " has points at the time of the radars' scans. Check that it is from "
                            "this drive, and the unit of its stamps."});
  }
  if (record.smear.position > 0) {
    findings.push_back(
        {"lidar_no_times", "",
         "The points of " + lidar +
             " have no times, so they were not deskewed and the intervals are wider. Record the "
             "driver's own clouds, which have a time for each point."});
  }
  if (record.was_deskewed) {
    findings.push_back({"lidar_deskewed", "",
                        "The clouds of " + lidar +
                            " fit better as they are, so they were taken as deskewed already."});
  }
  // A few are lost on any drive.
  if (20 * record.degenerate > record.sweeps) {
    findings.push_back({"lidar_degenerate", "",
                        sweeps(record.degenerate) +
                            " were left out, since their surfaces do not show the motion "
                            "in every direction, as in a tunnel or on an open road."});
  }
  if (20 * record.contradicted > record.sweeps) {
    findings.push_back(
        {"lidar_speed", "",
         sweeps(record.contradicted) +
             " were left out, since no radar has the speed that they give. A lidar's odometry may "
             "fail on a motorway; if that is not the cause, check the unit of the Doppler."});
  }
}

Finding finding_on_points(lidar::Match match, const std::string& radar) {
  const std::string detections = "The detections of " + radar;
  const std::string unused = ", so the lidar's points did not place it.";
  const std::string scene = " Record among walls, posts and parked cars that both sensors see.";
  switch (match) {
    case lidar::Match::found:
      break;
    case lidar::Match::across_only:
      return {"points_no_height", radar,
              detections +
                  " fit the clouds alike at several heights, so its height is undetermined." +
                  scene};
    case lidar::Match::too_few:
      return {
          "points_too_few", radar,
          detections + " within 20 m, at the times of usable clouds, are too few" + unused + scene};
    case lidar::Match::ambiguous:
      return {"points_ambiguous", radar,
              detections + " fit the clouds in no way that stands out" + unused + scene};
    case lidar::Match::contradicts:
      return {"points_contradict", radar,
              detections + " fit the clouds best at a place that the motion rules out" + unused +
                  " Check their frame, their ranges and their stamps."};
    case lidar::Match::no_elevation:
      return {"points_need_elevation", radar,
              detections + " have no elevation or are a tracker's" + unused +
                  " Drive for a minute, with turns."};
    case lidar::Match::no_start:
      return {
          "points_need_nominal", radar,
          "Without motion, " + radar +
              " needs a start within 5° and 1 m. Pass --nominal with its mount and the lidar's."};
  }
  return {};
}

}  // namespace

Calibration with_lidar_findings(Calibration calibration, const Recording& recording,
                                const std::vector<lidar::Verdict>& verdicts) {
  for (std::size_t d = 0; d < recording.drives.size(); ++d) {
    if (!recording.drives[d].lidar) continue;
    add_findings_on_clouds(
        *recording.drives[d].lidar,
        recording.drives.size() > 1 ? "the lidar of drive " + std::to_string(d + 1) : "the lidar",
        calibration.findings);
  }
  std::vector<std::string> placed;
  for (const lidar::Verdict& verdict : verdicts) {
    const std::string& radar = calibration.radars[verdict.radar].name;
    if (verdict.match == lidar::Match::found) {
      placed.push_back(radar);
      continue;
    }
    calibration.findings.push_back(finding_on_points(verdict.match, radar));
  }
  if (!placed.empty()) {
    std::vector<std::string> others;
    for (const RadarCalibration& radar : calibration.radars) {
      if (std::ranges::count(placed, radar.name) == 0) others.push_back(radar.name);
    }
    for (Finding& finding : calibration.findings) {
      if (finding.code != "height_open" || others.empty()) continue;
      finding.message = "The height of " + listed(others) +
                        " is undetermined, since the platform turns about one axis and the lidar's "
                        "points place only radars that detect in elevation. Tape it.";
    }
    calibration.assumptions.push_back(
        "What the motion leaves undetermined of " + listed(placed) +
        " comes from the lidar's points. That takes both sensors to see the same surfaces, as "
        "nearly as they do in real recordings.");
  }
  return calibration;
}

Calibration with_standing_explained(Calibration calibration, bool nominal_frame_is_assumed) {
  if (calibration.status != Status::ok) {
    calibration.advice.emplace_back(
        "The lidar's points alone leave a part undetermined. Drive for a minute with turns, or "
        "record at more places.");
  }
  calibration.assumptions.emplace_back(
      "No motion was fitted, so the radars' stamps are taken to be within about 0.1 s of the "
      "lidar's, and their angles to have no error of scale.");
  if (nominal_frame_is_assumed) {
    calibration.assumptions.emplace_back(
        "The nominal mounts do not place the lidar, so they were taken to be in its frame.");
  }
  return calibration;
}

}  // namespace radarcal
