#include "explain/refinement.hpp"

#include <algorithm>
#include <map>
#include <string>

#include "support/text.hpp"

namespace radarcal {
namespace {

Finding finding_on_targets(refine::Match match, const std::vector<std::string>& names) {
  const std::string radar = names.size() == 1 ? names[0] : "";
  const std::string landmarks = "The landmarks of " + listed(names);
  const std::string kept = ", so positions there rest on the velocities alone.";
  const std::string advice = " A drive past lamp posts, signs or trees gives a clear match.";
  switch (match) {
    case refine::Match::found:
      break;
    case refine::Match::across_only:
      return {"targets_repeat", radar,
              landmarks +
                  " look alike all along the road, as rails and evenly spaced posts do. They show "
                  "positions across the road, and not along it." +
                  advice};
    case refine::Match::nothing_shared:
      return {"targets_not_shared", radar,
              landmarks + " line up with too few that another radar saw" + kept + advice};
    case refine::Match::ambiguous:
      return {"targets_ambiguous", radar,
              landmarks + " line up with another radar's in more than one way" + kept + advice};
    case refine::Match::inconsistent:
      return {"targets_inconsistent", radar,
              landmarks + " line up differently in different parts of the drive" + kept + advice};
    case refine::Match::contradicts:
      return {"targets_contradict", radar,
              landmarks + " line up best at a place that the velocities rule out" + kept +
                  " Tracked objects do that, as each radar sees another end of them, and so do "
                  "points that are offset from their radar."};
  }
  return {};
}

}  // namespace

Calibration with_verdicts(Calibration calibration, const std::vector<refine::Verdict>& verdicts) {
  // A radar that was tried in several groups goes by its first success.
  std::map<std::size_t, refine::Match> matches;
  for (const refine::Verdict& verdict : verdicts) {
    const auto [known, is_new] = matches.emplace(verdict.radar, verdict.match);
    if (!is_new && !is_placed(known->second)) known->second = verdict.match;
  }
  std::map<refine::Match, std::vector<std::string>> names;
  for (const auto& [radar, match] : matches) names[match].push_back(calibration.radars[radar].name);
  for (const auto& [match, radars] : names) {
    if (match != refine::Match::found) {
      calibration.findings.push_back(finding_on_targets(match, radars));
    }
  }
  if (std::ranges::count_if(matches, [](const auto& one) { return is_placed(one.second); }) > 1) {
    calibration.assumptions.emplace_back(
        "Positions from landmarks take the radars' range biases to be alike, unless the drive "
        "shows otherwise. A difference that is too small to show moves a radar along its line of "
        "sight.");
  }
  return calibration;
}

}  // namespace radarcal
