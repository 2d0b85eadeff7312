// Puts any number of rows in time order, in bounded memory.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "read/csv/rows.hpp"
#include "read/input/temporary_file.hpp"

namespace radarcal::io::csv {

/// Rows of one time keep the order of the file.
bool comes_before(const Row& a, const Row& b);

class RowSorter {
 public:
  /// Beyond `rows_in_memory`, sorted runs wait in temporary files.
  explicit RowSorter(std::size_t rows_in_memory = 500'000) : rows_in_memory_(rows_in_memory) {}

  void add(std::span<const Row> rows);
  void drain(const std::function<void(std::span<const Row>)>& take);

 private:
  void spill();

  std::size_t rows_in_memory_;
  std::vector<Row> rows_;
  std::vector<TemporaryFile> runs_;
};

/// Tells rows that are merely out of order from a clock that starts again, as when two drives or
/// two radars were pasted into one file. Sorting those would blend them.
class RestartDetector {
 public:
  void add(std::span<const Row> rows);
  /// Throws InputError if a radar overlaps itself in time.
  void check(const std::string& where);

 private:
  /// One radar's rows, seen as runs in which time never falls.
  struct Runs {
    std::size_t rows = 0;
    std::size_t stamps = 0;
    std::size_t count = 0;
    double earliest = 0;
    double latest = 0;
    double previous = 0;
    double covered = 0;  ///< s, summed over the long runs
    std::size_t run_stamps = 0;
    double run_covered = 0;
    std::uint64_t restart_line = 0;

    void end_run();
  };

  std::vector<Runs> radars_;
};

}  // namespace radarcal::io::csv
