// Typed issues as sentences. These files hold the core's only sentences and names of options.
#pragma once

#include <string>
#include <vector>

#include "assess/issue.hpp"
#include "radarcal/calibrate.hpp"

namespace radarcal {

struct Context {
  const std::vector<std::string>& names;
  const std::vector<const Track*>& tracks;  ///< each radar's first
  const CalibrateOptions& options;
  const Recording& recording;
};

/// What there is to say of one issue.
struct Words {
  Finding finding = {};     ///< there is none where its code is empty
  std::string advice = {};  ///< where this is empty, a fault's advice is its message
};

Words words_for(const ScanIssue& issue, const Context& context);
Words words_for(const FitIssue& issue, const Context& context, const Calibration& calibration);
Words words_on_aid(const FitIssue& issue, Sensor sensor, const Context& context,
                   const Calibration& calibration);
std::string words_for(const Assumption& assumption, const Context& context);
std::string words_for(const Rejection& rejection);

/// Appends the findings, the advice and the assumptions of `notes`.
Calibration explained(Calibration calibration, const Notes& notes, const Context& context);

/// As it is typed: "--doppler-sign left=-1".
std::string flags_of(const std::vector<Cure>& cure);

// Cures start from the options that a radar was read with, so they never repeat a mistake.
Cure other_doppler_sign(const Track& track);
Cure other_azimuth_sign(const Track& track);
Cure speed_unit(const Track& track, const std::string& unit);

}  // namespace radarcal
