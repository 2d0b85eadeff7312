// Votes for a radar's shift along and across the road, and the tests that a winner must pass.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "refine/search.hpp"

namespace radarcal::refine {

class Votes {
 public:
  /// The velocities allow shifts up to `allowed`, either way. Votes are kept further out, to show
  /// what chance gives.
  explicit Votes(Point allowed);

  /// m: the largest shifts that are kept.
  Point reach() const { return kCell * Point(half_columns_, half_rows_); }

  /// `half` names one of two separate parts of the drive. Every vote counts across the road.
  void add(Point shift, double weight, bool half, bool counts_along = true) {
    if (!(std::abs(shift.imag()) < reach().imag() && std::abs(shift.real()) < reach().real()))
      return;
    const auto column = static_cast<int>(std::floor(shift.real() / kCell + 0.5)) + half_columns_;
    const auto row = static_cast<int>(std::floor(shift.imag() / kCell + 0.5)) + half_rows_;
    halves_[half ? 1 : 0][row * columns() + column] += weight;
    if (counts_along) halves_along_[half ? 1 : 0][row * columns() + column] += weight;
    weights_ += weight;
    squares_ += weight * weight;
  }

  /// The position in the result is the shift.
  Placement decide() const;

 private:
  static constexpr double kCell = 0.125;  // m
  using Grid = std::vector<double>;       // a row for each shift across the road

  int columns() const { return 2 * half_columns_ + 1; }
  int rows() const { return 2 * half_rows_ + 1; }
  Point shift_of(int cell) const;
  Grid smoothed(const Grid& grid, bool along, double sigma) const;
  Placement winner(const std::array<Grid, 2>& scores, bool along_counts) const;

  Point allowed_;
  int half_columns_;
  int half_rows_;
  std::array<Grid, 2> halves_;
  std::array<Grid, 2> halves_along_;
  double weights_ = 0;
  double squares_ = 0;
};

}  // namespace radarcal::refine
