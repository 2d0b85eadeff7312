#include "read/input/glimpse.hpp"

#include <algorithm>

#include "read/input/collector.hpp"

namespace radarcal::io {
namespace {

class SeenEnough : public std::exception {};

class Glimpser final : public Collector, public RadarSink {
 public:
  Glimpser(const Source& from, const ReadOptions& with, Progress& progress, double until,
           Glimpse& seen)
      : Collector(from, Content::radars, with, progress), until_(until), seen_(seen) {}

  RadarSink& open_radar(const RadarInfo& info) override {
    seen_.radars.insert(radar_name(source().input, info.name));
    return *this;
  }
  using Collector::add;
  void add(const Scan& scan) override { note(scan.time); }
  void add(const EgoVelocity& velocity) override { note(velocity.time); }

 private:
  void note(double time) {
    constexpr int kFewScans = 20;
    seen_.first = std::min(seen_.first, time);
    seen_.last = std::max(seen_.last, time);
    if (++scans_ >= kFewScans && time > until_) throw SeenEnough();
  }

  double until_;
  Glimpse& seen_;
  int scans_ = 0;
};

}  // namespace

Glimpse glimpse(const Source& source, const ReadOptions& options, double until) {
  Glimpse seen;
  Progress unwatched({});
  try {
    Glimpser glimpser(source, options, unwatched, until, seen);
    read_source(source, Content::radars, glimpser, RowOrder::expect_sorted);
  } catch (const std::exception&) {
    return seen;
  }
  return seen;
}

}  // namespace radarcal::io
