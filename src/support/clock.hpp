// How a sensor's stamps relate to the time of its drive.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace radarcal {

/// Time is stamp + offset + drift * time, with an offset for each stretch between two jumps.
struct Clock {
  struct Piece {
    double from = -HUGE_VAL;  ///< s of the drive's time
    double offset = 0;        ///< s
  };
  std::vector<Piece> pieces = {{}};
  double drift = 0;
  bool estimated = false;  ///< its offsets; else they are given, or define the drive's time
  bool drifts = false;     ///< its drift is estimated too

  static Clock with_offset(double offset, bool estimated) {
    return {{{-HUGE_VAL, offset}}, 0, estimated};
  }
  std::size_t piece_at(double time) const {
    std::size_t piece = pieces.size() - 1;
    while (piece > 0 && time < pieces[piece].from) --piece;
    return piece;
  }
  double offset_at(double time) const { return pieces[piece_at(time)].offset + drift * time; }
  double stamp_of(double time) const { return time - offset_at(time); }
  double time_of(double stamp) const {
    std::size_t piece = pieces.size() - 1;
    // A piece starts in the middle of the time that its jump skips or repeats.
    const auto first_stamp = [&] {
      return (1 - drift) * pieces[piece].from -
             (pieces[piece].offset + pieces[piece - 1].offset) / 2;
    };
    while (piece > 0 && stamp < first_stamp()) --piece;
    return (stamp + pieces[piece].offset) / (1 - drift);
  }
};

}  // namespace radarcal
