#include "explain/explain.hpp"

#include <algorithm>

namespace radarcal {

std::string flags_of(const std::vector<Cure>& cure) {
  std::string flags;
  for (const Cure& one : cure) {
    const bool both = !one.radar.empty() && !one.value.empty();
    flags += (flags.empty() ? "--" : " --") + one.option + " " + one.radar + (both ? "=" : "") +
             one.value;
  }
  return flags;
}

Cure other_doppler_sign(const Track& track) {
  return {"doppler-sign", track.name, track.options.doppler_sign > 0 ? "-1" : "1"};
}

Cure other_azimuth_sign(const Track& track) {
  return {"azimuth-sign", track.name, track.options.azimuth_sign > 0 ? "-1" : "1"};
}

Cure speed_unit(const Track& track, const std::string& unit) {
  return {"unit", track.name, (track.statistics.scans > 0 ? "doppler=" : "vx=") + unit};
}

Calibration explained(Calibration calibration, const Notes& notes, const Context& context) {
  const auto add = [&](const Issue& issue, bool is_fault) {
    const FitIssue* of_fit = std::get_if<FitIssue>(&issue);
    const Words words = of_fit != nullptr ? words_for(*of_fit, context, calibration)
                                          : words_for(std::get<ScanIssue>(issue), context);
    const auto repeats = [&](const Finding& said) { return said.message == words.finding.message; };
    if (!words.finding.code.empty()) {
      if (std::ranges::any_of(calibration.findings, repeats)) return;
      calibration.findings.push_back(words.finding);
    }
    if (is_fault || !words.advice.empty()) {
      calibration.advice.push_back(words.advice.empty() ? words.finding.message : words.advice);
    }
  };
  for (const Issue& issue : notes.faults) add(issue, true);
  for (const Issue& issue : notes.remarks) add(issue, false);
  for (const Assumption& assumption : notes.assumptions) {
    calibration.assumptions.push_back(words_for(assumption, context));
  }
  return calibration;
}

}  // namespace radarcal
