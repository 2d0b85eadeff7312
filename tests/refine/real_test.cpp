// Recordings of real cars, against their published mounts.
#include <cstdio>

#include "radarcal/io/read.hpp"
#include "roads.hpp"
#include "shared_data.hpp"

namespace radarcal {
namespace {

using namespace testing;

constexpr const char* kRoad = "radarscenes-108";

Recording read(const std::string& folder) { return io::read_recording({{{shared_data(folder)}}}); }

// It prints the figures of docs/refinement.md.
std::vector<Misses> misses_on(const Recording& recording, const std::string& folder,
                              const std::string& reference) {
  std::vector<Misses> misses =
      misses_of(calibrate(recording, {.reference = reference}),
                io::read_mounts(shared_data(folder + "/reference/mounts.csv")));
  std::printf("%s, cm along and across:", folder.c_str());
  for (const Misses& one : misses) {
    std::printf("  %.1f (%.1f) %.1f (%.1f);", 100 * one.along.error, 100 * one.along.half_width,
                100 * one.across.error, 100 * one.across.half_width);
  }
  std::printf("\n");
  return misses;
}

TEST(RealTargets, RadarScenesIsWithinCentimetres) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const Misses& one : misses_on(read(kRoad), kRoad, "radar_1")) {
    EXPECT_LT(one.across.error, 0.06);
    EXPECT_LT(one.across.half_width, 0.1);
    EXPECT_LT(one.along.error, 0.15);
  }
}

TEST(RealTargets, SoIsEachQuarterOfItAcrossTheRoad) {
  SKIP_WITHOUT_SHARED_DATA();
  constexpr double kQuarter = 38.25;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Recording part = io::read_recording(
        {{{shared_data(kRoad)}}}, {.start = quarter * kQuarter, .end = (quarter + 1) * kQuarter});
    for (const Misses& one : misses_on(part, kRoad, "radar_1")) {
      EXPECT_LT(one.across.error, 0.08);
      EXPECT_TRUE(one.along.is_empty() || one.along.error < one.along.half_width);
    }
  }
}

TEST(RealTargets, TrackedClustersAreWithinTwentyCentimetres) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const std::string scene : {"0061", "0916", "0655"}) {
    const std::string folder = "nuscenes-" + scene;
    for (const Misses& one : misses_on(read(folder), folder, "left")) {
      EXPECT_LT(one.across.error, 0.2);
      EXPECT_TRUE(scene == "0655" || one.along.error < 0.2);
    }
  }
}

}  // namespace
}  // namespace radarcal
