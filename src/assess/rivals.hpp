// Choosing between rigs that fit the same velocities. The lower cost does not pick the true one.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "assess/issue.hpp"
#include "assess/nominal.hpp"
#include "start/search.hpp"

namespace radarcal {

struct Choice {
  std::size_t best = 0;
  bool decided = true;
  std::vector<std::size_t> rivals;  ///< the others that fit
  Rejection reason;
  std::optional<Assumption> assumption;  ///< what the choice rests on
};

/// With `by_least_turning` false, only the nominal mounts may decide.
Choice choose_between(const Candidates& candidates, const NominalMounts& nominal,
                      bool by_least_turning);

/// Velocities and a length leave the sign of the positions undetermined. Returns +1 or -1 with what
/// that rests on, or nothing.
std::optional<std::pair<double, Assumption>> choose_sign(const Solution& solution,
                                                         const NominalMounts& nominal);

}  // namespace radarcal
