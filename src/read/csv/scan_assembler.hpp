// Rows in, scans and velocities out.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "read/csv/rows.hpp"

namespace radarcal::io::csv {

struct Destination {
  RadarSink* sink = nullptr;
  bool azimuth_from_y = false;  ///< towards x, as TI's tools measure it
};

class ScanAssembler {
 public:
  /// `open` is called at the first row of each sensor. With `live`, a scan is handed over as soon
  /// as any radar has a later row.
  ScanAssembler(const Layout& layout, std::string where, bool live,
                std::function<Destination(std::size_t sensor)> open);

  void add(std::span<const Row> rows);
  void finish();

  /// No radar's time has fallen so far.
  bool in_order() const { return in_order_; }

 private:
  struct Radar {
    Destination to;
    Scan scan;  ///< until it is complete, x, y and z may hold range, azimuth and elevation
    double frame = 0;
    double latest = 0;  ///< s, of its last row
  };

  Radar& radar_of(const Row& row);
  std::size_t add_detections(std::span<const Row> rows, Radar& radar);
  void add_velocity(const Row& row, Radar& radar);
  void append(std::span<const Row> rows, Scan& scan) const;
  void hand_over(Radar& radar) const;

  const Layout& layout_;
  std::string where_;
  bool live_;
  std::function<Destination(std::size_t)> open_;
  bool has_height_;
  bool has_components_;
  bool has_z_;
  std::vector<Radar> radars_;
  bool in_order_ = true;
};

}  // namespace radarcal::io::csv
