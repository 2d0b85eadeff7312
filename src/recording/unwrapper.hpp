// A radar reports Doppler within plus or minus a limit, and what is faster comes in at the other
// end.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>

#include "radarcal/ego_velocity.hpp"

namespace radarcal {

/// Once a scan has shown a wrap, each Doppler is moved by whole spans to where the last velocity
/// expects it.
class Unwrapper {
 public:
  /// Returns `scan`, or an unwrapped copy that is valid until the next call.
  const Scan& unwrap(const Scan& scan);
  /// Takes the same scan, and what was fitted to the result. False where the scan has wrapped and
  /// the fit explains too little of it to be believed.
  bool accept(const Scan& scan, const EgoEstimate& estimate);

  /// m/s; zero unless the Doppler was seen to wrap.
  double limit() const;
  std::size_t wrapped_scans() const;

 private:
  double span() const;
  bool loses_many() const;
  void fit_span(const Scan& scan, const EgoEstimate& estimate);
  void fold(const Scan& scan, const EgoVelocity& velocity);
  std::optional<EgoVelocity> search(const Scan& scan, const Scan& as_expected) const;

  float largest_ = 0;   ///< m/s: of any Doppler's magnitude so far
  float wraps_at_ = 0;  ///< what that was when a wrap was last found; zero before
  bool folded_ = false;
  std::optional<EgoVelocity> last_;
  double last_search_ = -HUGE_VAL;  ///< s
  /// The span as a least-squares fit: rounded Doppler stops a step short of the limit.
  double span_weight_ = 0;
  double span_sum_ = 0;
  std::size_t scans_ = 0;
  std::size_t unwrapped_scans_ = 0;
  std::size_t lost_scans_ = 0;  ///< that seem wrapped, and have no velocity that most agree on
  Scan unwrapped_;
};

}  // namespace radarcal
