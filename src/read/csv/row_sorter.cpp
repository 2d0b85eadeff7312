#include "read/csv/row_sorter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>

namespace radarcal::io::csv {

bool comes_before(const Row& a, const Row& b) {
  return std::tie(a.time, a.frame, a.line) < std::tie(b.time, b.frame, b.line);
}

void RowSorter::add(std::span<const Row> rows) {
  for (const Row& row : rows) {
    if (rows_.size() == rows_in_memory_) spill();
    rows_.push_back(row);
  }
}

void RowSorter::spill() {
  std::sort(rows_.begin(), rows_.end(), comes_before);
  runs_.emplace_back().write(std::span<const Row>(rows_));
  runs_.back().rewind();
  rows_.clear();
}

void RowSorter::drain(const std::function<void(std::span<const Row>)>& take) {
  if (runs_.empty()) {
    std::sort(rows_.begin(), rows_.end(), comes_before);
    take(rows_);
    return;
  }
  spill();
  using Head = std::pair<Row, TemporaryFile*>;
  const auto is_later = [](const Head& a, const Head& b) { return comes_before(b.first, a.first); };
  std::priority_queue<Head, std::vector<Head>, decltype(is_later)> heads(is_later);
  const auto advance = [&](TemporaryFile* run) {
    if (Row row; run->read(std::span(&row, 1))) heads.emplace(row, run);
  };
  for (TemporaryFile& run : runs_) advance(&run);
  while (!heads.empty()) {
    const auto [row, run] = heads.top();
    heads.pop();
    take({&row, 1});
    advance(run);
  }
}

void RestartDetector::Runs::end_run() {
  constexpr std::size_t kLongRun = 20;
  if (run_stamps >= kLongRun) covered += run_covered;
  run_stamps = 0;
  run_covered = 0;
  ++count;
}

void RestartDetector::add(std::span<const Row> rows) {
  constexpr double kLongestStep = 0.5;  // s; a leap to a stray row covers no time
  for (const Row& row : rows) {
    if (row.sensor >= radars_.size()) radars_.resize(row.sensor + 1);
    Runs& runs = radars_[row.sensor];
    if (runs.rows++ == 0) runs.earliest = runs.latest = runs.previous = row.time;
    if (row.time == runs.previous) continue;
    if (row.time < runs.previous) {
      runs.end_run();
      if (runs.restart_line == 0) runs.restart_line = row.line;
    } else {
      runs.run_covered += std::min(row.time - runs.previous, kLongestStep);
    }
    ++runs.stamps;
    ++runs.run_stamps;
    runs.earliest = std::min(runs.earliest, row.time);
    runs.latest = std::max(runs.latest, row.time);
    runs.previous = row.time;
  }
}

void RestartDetector::check(const std::string& where) {
  constexpr std::size_t kFewRuns = 8;
  for (Runs& runs : radars_) {
    runs.end_run();
    // A table sorted by target also has many long runs, but they hold no whole scans.
    const bool holds_whole_scans = runs.count <= kFewRuns || runs.rows >= 3 * runs.stamps;
    if (holds_whole_scans && runs.covered > 1.25 * (runs.latest - runs.earliest) + 1) {
      throw InputError(fmt::format(
          "{}: line {}: time starts again, so the radar overlaps itself. Split two drives into two "
          "files with --drive between them, and give two radars a 'sensor' column; if it is one "
          "recording, sort it by time",
          where, runs.restart_line));
    }
  }
}

}  // namespace radarcal::io::csv
