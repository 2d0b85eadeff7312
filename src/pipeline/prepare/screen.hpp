// What each radar's own scans say, before any rig is fitted.
#pragma once

#include <optional>
#include <vector>

#include "pipeline/prepare/selection.hpp"
#include "pipeline/prepare/setup.hpp"

namespace radarcal {

struct Screening {
  Selection selection;  ///< without the radars that are blind, repeated or have unusable Doppler
  Notes notes;          ///< on those that stay
  // Per radar.
  std::vector<bool> sign_confirmed;  ///< its detections move as its Doppler says
  std::vector<bool> tracked;         ///< its detections come from a tracker
  std::vector<std::optional<double>> travel_elevation;
};

Screening screen(const Setup& setup);

}  // namespace radarcal
