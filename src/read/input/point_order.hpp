#pragma once

#include <cstdint>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal::io {

/// Puts a scan's detections in an order that depends only on their values, so that shuffling a
/// file's rows changes no random draw and no sum. The order is by the size of the Doppler, which
/// is the same in any axes, signs and units.
class PointOrder {
 public:
  /// Valid until the next call.
  const Scan& sorted(const Scan& scan);

 private:
  void sort_coarsely(const std::vector<float>& doppler);
  void sort_ties(const Scan& scan);

  std::vector<std::uint16_t> keys_;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> spare_;
  Scan sorted_;
};

}  // namespace radarcal::io
