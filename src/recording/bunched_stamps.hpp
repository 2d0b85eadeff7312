// A radar scans evenly, but a queue that is emptied now and then stamps its scans in bunches.
#pragma once

#include <vector>

namespace radarcal {

class BunchedStamps {
 public:
  /// Of every scan, solved or not.
  explicit BunchedStamps(std::vector<double> stamps);

  /// s by which the stamps scatter about even ones, as an RMS; zero unless they come in bunches.
  double scatter() const { return scatter_; }
  /// The time on an even clock that has the stamps' mean latency.
  double evened(double stamp) const;

 private:
  std::vector<double> stamps_;
  std::vector<double> even_;
  double scatter_ = 0;
};

}  // namespace radarcal
