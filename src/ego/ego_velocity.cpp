#include "radarcal/ego_velocity.hpp"

#include "ego/scan_solver.hpp"

namespace radarcal {

EgoEstimate estimate_ego_velocity(const Scan& scan, const EgoOptions& options) {
  ego::validate(options);
  ego::require_equal_lengths(scan);
  // Only their memory outlives the call.
  thread_local ego::ScanSolver solver;
  thread_local ego::Solution solution;
  solver.load(scan);
  Random random(options.seed);
  solver.solve(options, std::nullopt, std::nullopt, random, solution);
  EgoEstimate estimate;
  solution.write(scan.time, estimate);
  return estimate;
}

}  // namespace radarcal
