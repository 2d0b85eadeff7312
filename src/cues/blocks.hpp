// A cluster-robust (sandwich) covariance: the information comes from the scatter between blocks of
// time, and not from a noise model. Real errors follow the scenery, so they are correlated over
// seconds.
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

/// The same estimate as the blocks' sum gives, with the information that their scatter supports,
/// which is at most the nominal one. `blocks` are in time order.
Normal pooled(const std::vector<Normal>& blocks);

}  // namespace radarcal
