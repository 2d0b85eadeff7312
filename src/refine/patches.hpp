// The pieces of road that are aligned one by one, and that the jackknife leaves out.
#pragma once

#include <vector>

#include "refine/alignment.hpp"

namespace radarcal::refine {

/// The averaged detections along one piece of a stretch's road. No landmark is in two.
struct Patch {
  std::size_t stretch = 0;
  std::vector<AveragedDetection> detections;
  Alignment alignment;
};

/// At least kFewestParts, of about one size, with their alignments still empty.
std::vector<Patch> patches_of(const Scene& scene);

}  // namespace radarcal::refine
