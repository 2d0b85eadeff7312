// One stretch's parameters, and their elimination.
#pragma once

#include <Eigen/Cholesky>
#include <vector>

#include "refine/path.hpp"
#include "support/decompositions.hpp"

namespace radarcal::refine {

/// A path's knots, as departures from dead reckoning.
struct StretchState {
  Path path;
  Matrix information;
  Vector departure;
  std::vector<Index> shared;  ///< where each radar's terms in this stretch stand in Fit::values
  Index first = 0;            ///< among the solver's parameters
  Vector step;                ///< as an Alignment takes it

  Index knots() const { return departure.size(); }
  Index terms() const { return std::ssize(shared); }
};

/// The paths meet only in the shared parameters, so the Hessian is an arrowhead. This is one
/// stretch's part of its Cholesky factor.
struct Elimination {
  Eigen::LLT<Matrix> path;
  Matrix coupling;
  Matrix complement;  ///< the Schur complement: the stretch's information on the radars' terms

  Elimination(const Matrix& hessian, const StretchState& state)
      : path(hessian.topLeftCorner(state.knots(), state.knots()) + state.information),
        coupling(path.matrixL().solve(hessian.topRightCorner(state.knots(), state.terms()))),
        complement(hessian.bottomRightCorner(state.terms(), state.terms()) - gram_of(coupling)) {}
};

}  // namespace radarcal::refine
