// The seeded figures of docs/refinement.md: refine_figures [DRIVES [THREADS]].
#include <cstdio>
#include <cstdlib>
#include <functional>

#include "roads.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace radarcal::testing {
namespace {

using Change = std::function<void(SimulateOptions&, Random&)>;

void line_the_road(SimulateOptions& options, Random& random) {
  SimulatedRoadside& side = options.roadside;
  side.rail = random.uniform() < 0.7 ? random.uniform(2.5, 6) : 0;
  side.wall = random.uniform() < 0.5 ? random.uniform(3, 12) : 0;
  side.post_spacing = random.uniform() < 0.8 ? random.uniform(1.5, 16) : 0;
  side.share = random.uniform(0.4, 1);
  side.ghost_share = side.rail > 0 ? random.uniform(0, 0.2) : 0;
  options.persistent_targets = random.uniform() < 0.6;  // else only what repeats is seen twice
  options.convoy_share = random.uniform(0, 0.2);
  if (random.uniform() < 0.2) {
    options.radars[3].mount.x = options.radars[4].mount.x = random.uniform(-14, -6);
  }
  for (SimulatedRadar& radar : options.radars) radar.noise.slow = 0.02;
}

// A front and a rear radar, and in two drives of three one or three more.
void thin_out(SimulateOptions& options, Random& random) {
  line_the_road(options, random);
  const std::vector<SimulatedRadar> car = options.radars;
  options.radars[3].mount = {"rear", car[3].mount.x, 0.2, 3.14};
  if (options.seed % 3 < 2) options.radars = {car[0], options.radars[3]};
  if (options.seed % 3 == 1) options.radars.push_back(car[1]);
}

// At the sizes that the priors assume.
void add_radars_errors(SimulateOptions& options, Random& random) {
  const double range_bias = 0.1 * random.normal();
  const double coupling = 0.015 * random.normal();
  for (SimulatedRadar& radar : options.radars) {
    radar.errors.range_bias = range_bias + 0.015 * random.normal();
    radar.errors.range_coupling = coupling + 0.001 * random.normal();
    radar.errors.azimuth_scale = 1 + 0.01 * random.normal();
    radar.errors.azimuth_curve = 0.003;
    radar.errors.doppler_bias = 0.02 * random.normal();
    radar.speed_factor = 1 + 0.003 * random.normal();
    radar.time_offset = 0.05 * random.normal();
    radar.noise.slow = 0.02;
  }
}

void print_figures(const char* name, const Change& change, std::size_t drives, int threads,
                   bool parked = false) {
  std::vector<std::vector<Misses>> results(drives);
  parallel_for(drives, threads, [&](std::size_t seed) {
    SimulateOptions options = straight_road(1000 + seed, 60);
    Random random(derive_seed(options.seed, name));
    change(options, random);
    if (parked) options.roadside.parked_cars = 3;
    results[seed] =
        misses_of(calibrate(simulate_recording(options), {.threads = 1}), true_mounts(options));
  });
  int within = 0;
  int wrong = 0;
  int covered = 0;
  std::vector<double> errors[2];
  std::vector<double> widths[2];
  for (std::size_t seed = 0; seed < drives; ++seed) {
    within += std::ranges::all_of(results[seed], [](const Misses& one) {
      return std::hypot(one.x.error, one.y.error) < 0.05;
    });
    for (const Misses& one : results[seed]) {
      const Miss misses[] = {one.along, one.across, one.x, one.y};
      for (int i = 0; i < 4; ++i) {
        const Miss& miss = misses[i];
        if (miss.error > 3 * miss.half_width && miss.error > 0.05) {
          ++wrong;
          std::printf("  drive %zu: %.2f m off, +- %.2f\n", seed, miss.error, miss.half_width);
        }
        if (i >= 2 || miss.is_empty()) continue;
        covered += miss.error <= miss.half_width ? 1 : 0;
        errors[i].push_back(100 * miss.error);
        widths[i].push_back(100 * miss.half_width);
      }
    }
  }
  std::printf("%s: all within 5 cm in %d of %zu drives; %d wrong; %d of %zu covered\n", name,
              within, drives, wrong, covered, errors[0].size() + errors[1].size());
  for (int i = 0; i < 2; ++i) {
    std::printf("  %s: %zu of %zu given; error %.1f cm median, %.1f at most; half-width %.1f\n",
                i == 0 ? "along" : "across", errors[i].size(), drives * results[0].size(),
                median(errors[i]), quantile(errors[i], 1), median(widths[i]));
  }
}

}  // namespace
}  // namespace radarcal::testing

int main(int argc, char** argv) {
  using namespace radarcal::testing;
  const auto drives = static_cast<std::size_t>(std::max(argc > 1 ? std::atoi(argv[1]) : 200, 4));
  const int threads = argc > 2 ? std::atoi(argv[2]) : 0;
  const Change nothing = [](auto&, auto&) {};
  print_figures("open country", nothing, drives / 4, threads);
  print_figures("radars with errors", add_radars_errors, drives / 4, threads);
  print_figures("rails, walls, posts and traffic", line_the_road, drives / 4, threads);
  print_figures("the same, with two, three or five radars", thin_out, drives / 2, threads);
  print_figures("and with parked cars", thin_out, drives / 2, threads, true);
}
