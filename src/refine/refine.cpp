#include "refine/refine.hpp"

#include <algorithm>
#include <utility>

#include "refine/fit.hpp"
#include "refine/heights.hpp"
#include "refine/rig.hpp"
#include "refine/search.hpp"
#include "refine/sightings.hpp"
#include "refine/stretches.hpp"
#include "support/decompositions.hpp"
#include "support/parallel.hpp"

namespace radarcal::refine {
namespace {

// Larger rigs are fitted in groups that share the first radar, so that work grows with their count.
constexpr std::size_t kLargestGroup = 8;
constexpr std::size_t kFewestSightings = 200;  // about the count of the paths' parameters
constexpr double kLongestSlide = 0.75;  // m from the search's peak, after which the fit has left it

// m. A standard deviation across the road that is wider than the kernel rests on chance matches.
constexpr double kWidestMatch = 0.2;

Scene scene_of(std::vector<Radar> radars, const Recording& recording, const Calibration& start,
               double travel, int threads) {
  Scene scene = choose_stretches(std::move(radars), recording, start, travel);
  parallel_for(scene.stretches.size(), threads, [&](std::size_t s) {
    scene.stretches[s].sightings = sightings_of(scene.stretches[s], scene.radars);
  });
  return scene;
}

// Only the radars that the search placed, where it placed them.
Scene placed_part(const Scene& scene, const std::vector<Placement>& placements) {
  Scene part{{}, scene.clocks};
  std::vector<std::size_t> numbers;
  for (std::size_t k = 0; k < placements.size(); ++k) {
    numbers.push_back(part.radars.size());
    if (!is_placed(placements[k].match)) continue;
    part.radars.push_back(scene.radars[k]);
    part.radars.back().position = placements[k].position;
  }
  for (const Stretch& stretch : scene.stretches) {
    Stretch kept{stretch.path};
    for (std::size_t k = 0; k < placements.size(); ++k) {
      if (is_placed(placements[k].match)) kept.clocks.push_back(stretch.clocks[k]);
    }
    for (Sighting sighting : stretch.sightings) {
      if (!is_placed(placements[sighting.radar].match)) continue;
      sighting.radar = numbers[sighting.radar];
      kept.sightings.push_back(sighting);
    }
    if (!kept.sightings.empty()) part.stretches.push_back(std::move(kept));
  }
  return part;
}

// Differences between entries of a vector.
class Differences {
 public:
  void add(const Difference& difference, Index entry, Index from) {
    differences_.push_back(difference);
    entries_.emplace_back(entry, from);
  }
  bool empty() const { return entries_.empty(); }
  Measurement of(const Vector& values, const Matrix& covariance) const {
    Matrix rows = Matrix::Zero(std::ssize(entries_), values.size());
    for (Index i = 0; i < rows.rows(); ++i) {
      rows(i, entries_[i].first) = 1;
      rows(i, entries_[i].second) = -1;
    }
    return {differences_, product(rows, values), between(rows, covariance)};
  }

 private:
  std::vector<Difference> differences_;
  std::vector<std::pair<Index, Index>> entries_;
};

Measurement positions_of(const Fit& fit, const Heights& heights, const std::vector<Radar>& radars,
                         const std::vector<Match>& matches, double travel) {
  const auto anchor =
      static_cast<std::size_t>(std::ranges::find(matches, Match::found) - matches.begin());
  Differences differences;
  for (std::size_t k = 0; k < radars.size(); ++k) {
    for (const Index term : {term::kX, term::kY}) {
      if (k == anchor || !is_placed(matches[k]) || (term == term::kX && matches[k] != Match::found))
        continue;
      const Vector3 axis = level_axis(term == term::kX ? travel : travel + kPi / 2);
      differences.add({radars[k].index, radars[anchor].index, axis},
                      2 * static_cast<Index>(k) + term, 2 * static_cast<Index>(anchor) + term);
    }
  }
  std::vector<Index> entries;
  for (std::size_t k = 0; k < radars.size(); ++k) {
    entries.insert(entries.end(), {Fit::index_of(k, term::kX), Fit::index_of(k, term::kY)});
  }
  return differences.of(fit.values(entries),
                        fit.covariance(entries, entries) + heights.position_covariance);
}

Measurement heights_of(const Heights& heights, const std::vector<Radar>& radars,
                       const std::vector<Match>& matches) {
  std::optional<std::size_t> anchor;
  Differences differences;
  for (std::size_t k = 0; k < radars.size(); ++k) {
    if (!radars[k].has_elevation || matches[k] != Match::found) continue;
    if (anchor) {
      differences.add({radars[k].index, radars[*anchor].index, Vector3::UnitZ()},
                      static_cast<Index>(k), static_cast<Index>(*anchor));
    } else {
      anchor = k;
    }
  }
  if (differences.empty()) return {};
  return differences.of(heights.values, heights.covariance);
}

// Along the road a position may rightly move far, with its clock.
bool has_slid(const Fit& fit, const std::vector<Radar>& radars) {
  for (std::size_t k = 0; k < radars.size(); ++k) {
    const double across = fit.values[Fit::index_of(k, term::kY)];
    if (!(std::abs(across - radars[k].position.imag()) < kLongestSlide)) return true;
  }
  return false;
}

// Takes the match from each radar that the fit does not bear out.
void drop_weak(const Fit& fit, std::vector<Placement>& placements, std::vector<Match>& matches) {
  std::size_t k = 0;
  for (Placement& placement : placements) {
    if (!is_placed(placement.match)) continue;
    const Index across = Fit::index_of(k, term::kY);
    if (fit.covariance(across, across) > kWidestMatch * kWidestMatch) {
      placement.match = matches[k] = Match::nothing_shared;
    }
    ++k;
  }
}

void align_group(const Scene& scene, int threads, Outcome& outcome) {
  std::size_t sightings = 0;
  for (const Stretch& stretch : scene.stretches) sightings += stretch.sightings.size();
  std::vector<Placement> placements(scene.radars.size());
  if (sightings >= kFewestSightings) placements = search_positions(scene);
  std::vector<Match> matches;
  for (const Placement& one : placements) {
    if (is_placed(one.match)) matches.push_back(one.match);
  }
  Scene part = placed_part(scene, placements);
  const Heights heights = level_radars(part, threads);
  std::optional<Fit> fit = matches.empty() ? std::nullopt : fit_scene(part, threads);
  if (fit && has_slid(*fit, part.radars)) fit.reset();
  if (fit) drop_weak(*fit, placements, matches);
  if (std::ranges::count(matches, Match::found) == 0 ||
      std::ranges::count_if(matches, is_placed) < 2)
    fit.reset();
  for (std::size_t k = 0; k < placements.size(); ++k) {
    const bool lost = !fit && is_placed(placements[k].match);
    outcome.verdicts.push_back(
        {scene.radars[k].index, lost ? Match::inconsistent : placements[k].match});
  }
  if (!fit) return;
  outcome.measurements.push_back(
      positions_of(*fit, heights, part.radars, matches, outcome.travel.angle));
  outcome.measurements.push_back(heights_of(heights, part.radars, matches));
  // A clock that was fitted to the wrong post may have bent the others.
  if (std::ranges::count(matches, Match::found) < std::ssize(matches)) return;
  for (std::size_t c = 0; c < scene.clocks.size(); ++c) {
    const Clock& clock = scene.clocks[c];
    if (!is_placed(placements[clock.radar].match)) continue;
    const Index entry = Fit::index_of(part.radars.size(), static_cast<Index>(c));
    outcome.clocks.push_back({{scene.radars[clock.radar].index, clock.drive, clock.span,
                               std::sqrt(fit->covariance(entry, entry))},
                              fit->values[entry]});
  }
}

}  // namespace

Outcome align_targets(const Calibration& start, const Recording& recording,
                      const CalibrateOptions& options) {
  if (!start.metric || start.motion.empty()) return {};
  Outcome outcome{usual_travel(start.motion)};
  const std::vector<Radar> radars =
      radars_of(start, recording, options.priors, outcome.travel.angle);
  if (radars.size() < 2) return outcome;
  const std::size_t others = radars.size() - 1;
  const std::size_t groups = (others + kLargestGroup - 2) / (kLargestGroup - 1);
  for (std::size_t group = 0; group < groups; ++group) {
    std::vector<Radar> members = {radars[0]};
    for (std::size_t k = 1 + group; k < radars.size(); k += groups) members.push_back(radars[k]);
    align_group(
        scene_of(std::move(members), recording, start, outcome.travel.angle, options.threads),
        options.threads, outcome);
  }
  return outcome;
}

}  // namespace radarcal::refine
