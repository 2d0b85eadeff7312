#include "sync/error_model.hpp"

#include <algorithm>

namespace radarcal {

Sensitivity RadarErrorModel::sensitivity_at(std::size_t drive, double stamp) const {
  const std::vector<Moment>& all = moments[drive];
  const auto after = std::ranges::upper_bound(all, stamp, {}, &Moment::stamp);
  if (after == all.begin()) return after->sensitivity;
  if (after == all.end()) return all.back().sensitivity;
  const double share = (stamp - after[-1].stamp) / (after->stamp - after[-1].stamp);
  return (1 - share) * after[-1].sensitivity + share * after->sensitivity;
}

}  // namespace radarcal
