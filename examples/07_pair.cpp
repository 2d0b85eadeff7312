// The paper's stages for two radars on one clock, one by one.
//
//   07_pair left.csv right.csv
#include <radarcal/io/read.hpp>
#include <radarcal/pair.hpp>

#include <cstdio>
#include <stdexcept>
#include <vector>

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: 07_pair left.csv right.csv");
  radarcal::io::DriveInputs inputs;
  inputs.radars = {argv[1], argv[2]};
  const radarcal::Drive drive = radarcal::io::read_recording({inputs}).drives.at(0);

  const std::vector<radarcal::PairSample> samples =
      radarcal::synchronise(drive.radars.at(0).velocities, drive.radars.at(1).velocities);
  const radarcal::PairAngles start = radarcal::median_start(samples);
  const radarcal::PairSolution solution = radarcal::solve_pair(samples, start);

  std::printf("start  theta_t %.4f  theta_ba %.4f rad, from %zu samples\n", start.theta_t,
              start.theta_ba, samples.size());
  std::printf("batch  theta_t %.4f  theta_ba %.4f rad, after %d iterations\n",
              solution.angles.theta_t, solution.angles.theta_ba, solution.solver.iterations);
  const radarcal::PairMotion& last = solution.motion.back();
  std::printf("at %.2f s: v (%.2f, %.2f), omega_gamma %.2f m/s\n", last.time, last.vx, last.vy,
              last.omega_gamma);
  return solution.solver.termination == radarcal::Termination::converged ? 0 : 3;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
