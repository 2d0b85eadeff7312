// Clouds that accumulate scans. Their older points were moved by odometry but keep their Doppler,
// so they fit no velocity. They are recognised by those repeated Doppler values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal {

class Repeats {
 public:
  /// Leaves only the new points, once a few clouds in a row have shown that they accumulate.
  void drop_from(Scan& cloud);

  std::size_t detections() const { return dropped_; }

 private:
  bool list_new(const std::vector<float>& doppler);
  bool repeats_last_new(const std::vector<float>& doppler) const;

  std::vector<float> last_;      ///< the Doppler of the whole last cloud
  std::vector<float> last_new_;  ///< and of its new points
  std::vector<std::uint32_t> new_;
  std::size_t clouds_ = 0;
  std::size_t streak_ = 0;
  std::size_t dropped_ = 0;
};

}  // namespace radarcal
