// Evidence whose size comes from how stretches of a drive disagree, and not from a noise model.
// Real errors follow the scenery, so detections that are seconds apart still err alike.
#pragma once

#include <cstddef>
#include <vector>

#include "support/linear.hpp"

namespace radarcal {

/// Normal equations: the estimate solves information * x = vector.
struct Normal {
  Matrix information;
  Vector vector;

  explicit Normal(Index size) : information(Matrix::Zero(size, size)), vector(Vector::Zero(size)) {}
};

/// Into how many blocks to cut scans that span this many seconds.
std::size_t block_count(double seconds);

/// The same estimate as the blocks' sum gives, with the information that their scatter bears out.
/// That is never more than they claim. `blocks` are in time order.
Normal pooled(const std::vector<Normal>& blocks);

}  // namespace radarcal
