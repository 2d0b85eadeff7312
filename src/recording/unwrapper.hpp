// Doppler aliasing: a radar reports Doppler within plus or minus a limit, and faster values wrap
// round.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "radarcal/ego_velocity.hpp"

namespace radarcal {

/// Once a scan has shown a wrap, each Doppler is moved by whole spans to where the last velocity
/// expects it. Near and far scans may each have a limit of their own.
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
  struct Wrap {
    float largest = 0;  ///< m/s: of any Doppler's magnitude in the scans that wrapped at it
    /// The span as a least-squares fit: rounded Doppler stops a step short of the limit.
    double span_weight = 0;
    double span_sum = 0;
    std::size_t scans = 0;  ///< that were unwrapped by it

    double span() const;
  };

  bool loses_many() const;
  bool may_have_wrapped(const Scan& scan, const Scan& as_expected) const;
  const Wrap& most_used() const;
  void fit_span(const Scan& scan, const EgoEstimate& estimate, Wrap& wrap);
  void fold(const Scan& scan, const EgoVelocity& velocity, double span);

  float largest_ = 0;        ///< m/s: of any Doppler's magnitude so far
  float scans_largest_ = 0;  ///< likewise, in this scan
  std::vector<Wrap> wraps_;  ///< the lowest first
  std::optional<std::size_t> folded_by_;
  std::optional<EgoVelocity> last_;
  double last_search_ = -HUGE_VAL;  ///< s
  std::size_t scans_ = 0;
  std::size_t lost_scans_ = 0;  ///< that seem wrapped, and have no velocity that most agree on
  Scan unwrapped_;
};

}  // namespace radarcal
