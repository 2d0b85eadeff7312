// Changes between two calibrations -> verdicts.
#pragma once

#include <optional>
#include <vector>

#include "explain/check.hpp"
#include "radarcal/check.hpp"

namespace radarcal {

/// How far beyond the tolerance and its own interval a change must be to count as a move.
enum class Margin {
  one_check,
  alarm,  ///< wider, since a monitor makes thousands of checks a day
};

struct Comparison {
  std::vector<RadarCheck> radars;  ///< one for each stored radar
  std::vector<CheckIssue> issues;
  std::optional<RadarCheck> rig = {};
};

Comparison compare_calibrations(const Calibration& stored, const Calibration& fresh,
                                const Tolerance& tolerance, Margin margin = Margin::one_check);

/// The change that all radars share, with its verdict.
RadarCheck compare_rigs(const Calibration& stored, const Calibration& fresh,
                        const Tolerance& tolerance);

/// With the verdict of the whole, the advice, and a history of one entry.
Check concluded(Comparison comparison, const Tolerance& tolerance, Calibration fresh,
                Against against);

}  // namespace radarcal
