#pragma once

#include <iosfwd>

#include "radarcal/io/read.hpp"

namespace radarcal::cli {

/// Shows the progress of reading with `options`, if `err` is a terminal. It appears only once the
/// read has proved long, and is wiped when it goes out of scope.
class ProgressBar {
 public:
  ProgressBar(std::ostream& err, io::ReadOptions& options);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

 private:
  void show(double share);

  std::ostream& terminal_;
  int percent_ = -1;
};

}  // namespace radarcal::cli
