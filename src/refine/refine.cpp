#include "refine/refine.hpp"

#include <algorithm>
#include <utility>

#include <map>
#include <numeric>
#include "model/mount.hpp"
#include "refine/averaging.hpp"
#include "refine/fit.hpp"
#include "refine/heights.hpp"
#include "refine/merge.hpp"
#include "refine/priors.hpp"
#include "refine/search.hpp"
#include "refine/stretches.hpp"
#include "support/decompositions.hpp"
#include "support/parallel.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

// Larger rigs are fitted in groups that share the first radar, so that work grows with their count.
constexpr std::size_t kLargestGroup = 8;
constexpr std::size_t kFewestDetections = 200;  // about the count of the paths' parameters
constexpr double kLongestSlide = 0.75;  // m from the search's peak, after which the fit has left it

// m. A standard deviation across the road that is wider than the kernel rests on chance matches.
constexpr double kWidestMatch = 0.2;

Scene scene_of(std::vector<Radar> radars, const Start& start, int threads) {
  Scene scene = choose_stretches(std::move(radars), start);
  parallel_for(scene.stretches.size(), threads, [&](std::size_t s) {
    scene.stretches[s].detections = averaged_detections_of(scene.stretches[s], scene.radars);
  });
  return scene;
}

// Only the radars that the search placed, where it placed them.
Scene placed_part(const Scene& scene, const std::vector<Placement>& placements) {
  Scene part{{}, scene.clocks, {}, scene.doppler_scale_sigma};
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
    for (AveragedDetection detection : stretch.detections) {
      if (!is_placed(placements[detection.radar].match)) continue;
      detection.radar = numbers[detection.radar];
      kept.detections.push_back(detection);
    }
    if (!kept.detections.empty()) part.stretches.push_back(std::move(kept));
  }
  return part;
}

// Differences between entries of a fitted vector, each with the function of the rig that it is.
class Differences {
 public:
  void add(JointPosterior::Function function, std::size_t radar, Index entry, Index from) {
    functions_.push_back(std::move(function));
    radars.push_back(radar);
    entries_.emplace_back(entry, from);
  }

  Measurement of(const Vector& values, const Matrix& covariance) const {
    Matrix rows = Matrix::Zero(std::ssize(entries_), values.size());
    for (Index i = 0; i < rows.rows(); ++i) {
      rows(i, entries_[i].first) = 1;
      rows(i, entries_[i].second) = -1;
    }
    return {functions_, product(rows, values), between(rows, covariance)};
  }

  std::vector<std::size_t> radars;  // that each is about

 private:
  std::vector<JointPosterior::Function> functions_;
  std::vector<std::pair<Index, Index>> entries_;
};

// Each radar's x, y and z, where they were matched, against the first that has them.
Differences positions_among(const std::vector<Radar>& radars, const std::vector<Match>& matches,
                            double travel) {
  const std::array axes = {level_axis(travel), level_axis(travel + kPi / 2), Vector3(0, 0, 1)};
  Differences differences;
  for (Index axis = 0; axis < 3; ++axis) {
    const auto is_whole = [&](Index k) {
      return matches[k] == Match::found && (axis < 2 || radars[k].has_elevation);
    };
    Index first = 0;
    while (first < std::ssize(radars) && !is_whole(first)) ++first;
    for (Index k = 0; k < std::ssize(radars) && first < std::ssize(radars); ++k) {
      if (k == first || !(axis == 1 ? is_placed(matches[k]) : is_whole(k))) continue;
      differences.add(distance_along(axes[axis], radars[k].index, radars[first].index),
                      radars[k].index, 3 * k + axis, 3 * first + axis);
    }
  }
  return differences;
}

Measurement positions_of(const Fit& fit, const std::vector<Radar>& radars, const Heights& heights,
                         const Differences& differences) {
  const Index count = heights.values.size();
  std::vector<Index> entries;
  std::vector<Index> level;
  for (Index k = 0; k < count; ++k) {
    entries.insert(entries.end(), {Fit::index_of(k, term::kX), Fit::index_of(k, term::kY)});
    level.insert(level.end(), {3 * k, 3 * k + 1});
  }
  const auto upright = Eigen::seqN(2, count, 3);
  Vector values(3 * count);
  Matrix covariance = Matrix::Zero(3 * count, 3 * count);
  values(level) = fit.values(entries);
  values(upright) = heights.values;
  covariance(level, level) = fit.covariance(entries, entries) + heights.position_covariance;
  covariance(upright, upright) = heights.covariance;
  for (Index k = 0; k < count; ++k) {
    const Vector3 left = radars[k].offset_sigma * level_axis(radars[k].yaw + kPi / 2);
    covariance.block<3, 3>(3 * k, 3 * k) += left * left.transpose();
  }
  return differences.of(values, covariance);
}

// The fit of `part` has corrections to the clocks of `scene`. A drift was not fitted.
void revise_clocks(const Fit& fit, const Scene& part, const Scene& scene,
                   const std::vector<Placement>& placements, JointPosterior& posterior) {
  const Index first = Fit::index_of(part.radars.size(), 0);
  Differences differences;
  Vector offsets = fit.values;
  // An offset is reported for one moment, so its wander between stretches adds to its variance in
  // full.
  Matrix covariance = fit.covariance;
  for (std::size_t s = 0; s < part.stretches.size(); ++s) {
    for (std::size_t k = 0; k < part.radars.size(); ++k) {
      const std::size_t clock = part.stretches[s].clocks[k];
      const Index c = first + static_cast<Index>(clock);
      const auto sharing = std::ranges::count(part.stretches, clock,
                                              [k](const Stretch& one) { return one.clocks[k]; });
      covariance(c, c) += square(fit.values[stretch_clock(part, s, k)] - fit.values[c]) /
                          static_cast<double>(sharing);
    }
  }
  std::vector<std::size_t> changed;
  std::map<std::size_t, std::pair<Index, Block>> leads;  // by drive
  for (Index c = 0; c < std::ssize(scene.clocks); ++c) {
    const Clock& clock = scene.clocks[c];
    const Block block{Sensor::radar(scene.radars[clock.radar].index), clock.drive, clock.piece};
    const Parameters& parameters = posterior.parameters();
    // Without a position along the road, landmarks cannot part it from the clock.
    if (placements[clock.radar].match != Match::found || !parameters.find(kClockOffset, block) ||
        parameters.is_free(kClockDrift, {block.sensor, block.drive})) {
      continue;
    }
    offsets[first + c] += parameters.get(kClockOffset, block);
    changed.push_back(posterior.include(kClockOffset, block));
    const auto [lead, is_lead] = leads.try_emplace(clock.drive, first + c, block);
    if (is_lead) continue;
    differences.add(
        [block, from = lead->second.second](const Parameters& p) {
          return p.get(kClockOffset, block) - p.get(kClockOffset, from);
        },
        block.sensor.index, first + c, lead->second.first);
  }
  take_more_precise(differences.of(offsets, covariance), changed, posterior);
}

// Drops every row of a radar whose position the velocities rule out. Returns whether there was no
// such radar.
bool revise_positions(const Measurement& measurement, const std::vector<std::size_t>& about,
                      const Solution& solution, Refinement& refinement) {
  const auto verdict_of = [&](Index row) -> Match& {
    return std::ranges::find(refinement.verdicts.rbegin(), refinement.verdicts.rend(), about[row],
                             &Verdict::radar)
        ->match;
  };
  for (const Index row : contradictions(measurement, refinement.posterior))
    verdict_of(row) = Match::contradicts;
  std::vector<Index> kept(about.size());
  std::iota(kept.begin(), kept.end(), 0);
  std::erase_if(kept, [&](Index row) { return !is_placed(verdict_of(row)); });
  std::vector<std::size_t> changed;
  for (const Sensor sensor : solution.mounted_sensors()) {
    for (const Field& field : {kX, kY, kZ})
      changed.push_back(refinement.posterior.include(field, {sensor}));
  }
  take_more_precise(measurement.rows(kept), changed, refinement.posterior);
  return kept.size() == about.size();
}

// Along the road a position may rightly move far, with its clock.
bool has_slid(const Fit& fit, const std::vector<Radar>& radars) {
  for (std::size_t k = 0; k < radars.size(); ++k) {
    const double across = fit.values[Fit::index_of(k, term::kY)];
    if (!(std::abs(across - radars[k].position.imag()) < kLongestSlide)) return true;
  }
  return false;
}

// Marks as unmatched each radar whose position across the road the fit leaves too uncertain.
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

void align_group(const Scene& scene, const Start& start, int threads, Refinement& refinement) {
  std::size_t detections = 0;
  for (const Stretch& stretch : scene.stretches) detections += stretch.detections.size();
  std::vector<Placement> placements(scene.radars.size());
  if (detections >= kFewestDetections) placements = search_positions(scene);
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
    refinement.verdicts.push_back(
        {scene.radars[k].index, lost ? Match::inconsistent : placements[k].match});
  }
  if (!fit) return;
  refinement.converged = refinement.converged && fit->converged;
  const Differences differences = positions_among(part.radars, matches, start.travel);
  const bool all_agree = revise_positions(positions_of(*fit, part.radars, heights, differences),
                                          differences.radars, start.estimate.solution, refinement);
  // A clock that was fitted to the wrong post may have bent the others.
  if (all_agree) revise_clocks(*fit, part, scene, placements, refinement.posterior);
}

}  // namespace

Refinement refine_on_targets(const Start& start, int threads) {
  Refinement refinement{start.estimate.posterior};
  const std::vector<Radar> radars = radars_of(start);
  if (radars.size() < 2) return refinement;

  const std::size_t others = radars.size() - 1;
  const std::size_t groups = (others + kLargestGroup - 2) / (kLargestGroup - 1);
  for (std::size_t group = 0; group < groups; ++group) {
    std::vector<Radar> members = {radars[0]};
    for (std::size_t k = 1 + group; k < radars.size(); k += groups) members.push_back(radars[k]);
    align_group(scene_of(std::move(members), start, threads), start, threads, refinement);
  }
  return refinement;
}

}  // namespace radarcal::refine
