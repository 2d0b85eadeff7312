// Choosing between rigs that fit the same velocities. The lower cost does not pick the true one.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/types.hpp"
#include "solve/search.hpp"

namespace radarcal {

/// Per radar; empty where none was given.
using NominalMounts = std::vector<std::optional<Mount>>;

struct Choice {
  std::size_t best = 0;
  bool decided = true;
  std::vector<std::size_t> rivals;  ///< the others that fit
  std::string reason;               ///< why they were not chosen
  std::string assumption;           ///< what the choice rests on, if anything
};

/// With `by_least_turning` false, only the nominal mounts may decide.
Choice choose_between(const Candidates& candidates, const NominalMounts& nominal,
                      bool by_least_turning);

/// Velocities and a length leave the sign of the positions open. Returns +1 or -1 with what that
/// rests on, or nothing.
std::optional<std::pair<double, std::string>> choose_sign(const Solution& solution,
                                                          const NominalMounts& nominal);

}  // namespace radarcal
