#include "pipeline/prepare/selection.hpp"

#include <algorithm>

namespace radarcal {

namespace {

bool concerns(const Omission& omission, Sensor sensor, std::size_t drive) {
  return (omission.sensor == sensor || omission.sensor == Sensor{}) &&
         omission.drive.value_or(drive) == drive;
}

// The radars' own yaw rate is tried again, since the fault that has just been handled may have
// spoilt it.
Selection with_targets_back(Selection selection) {
  std::erase_if(selection.omissions, [](const Omission& old) { return old.sensor == kTargets; });
  return selection;
}

}  // namespace

bool Selection::leaves_out(Sensor sensor, std::size_t drive) const {
  return std::ranges::any_of(omissions,
                             [&](const auto& one) { return concerns(one, sensor, drive); });
}

Signals Selection::of(Signals drives) const {
  for (std::size_t d = 0; d < drives.size(); ++d) {
    for (std::size_t radar = 0; radar < drives[d].velocities.size(); ++radar) {
      if (leaves_out(Sensor::radar(radar), d)) drives[d].velocities[radar] = {};
    }
    std::erase_if(drives[d].aiding, [&](const auto& signal) {
      return std::ranges::any_of(omissions, [&](const Omission& one) {
        return concerns(one, signal.first.sensor, d) &&
               !(one.keeps_yaw_rate && signal.first.source == Source::yaw_rate);
      });
    });
  }
  return drives;
}

Notes Selection::notes(Sensor needed) const {
  Notes notes;
  for (const Omission& one : omissions) {
    // An aid that later lost its yaw rate too is reported only once.
    const auto is_its_first = [&](const Omission& other) {
      return other.keeps_yaw_rate && other.sensor == one.sensor && other.drive == one.drive;
    };
    if (std::any_of(omissions.data(), &one, is_its_first)) continue;
    const bool is_fault =
        one.sensor == needed ||
        (!one.drive && (one.sensor.kind == Sensor::Kind::radar || one.sensor == Sensor{}));
    (is_fault ? notes.faults : notes.remarks).push_back(one.reason);
  }
  return notes;
}

Selection Selection::with(const ClockFault& fault) const {
  Selection next = *this;
  next.clock_faults.push_back(fault);
  std::ranges::stable_sort(next.clock_faults, {}, &ClockFault::stamp);
  return with_targets_back(std::move(next));
}

Selection Selection::with(const std::vector<Omission>& more) const {
  Selection next = *this;
  for (const Omission& one : more) {
    if (one.sensor.kind == Sensor::Kind::radar) next = with_targets_back(std::move(next));
    // Which radars are upside down may have been decided by this aid, so it is decided again.
    if (one.keeps_yaw_rate) next.rolled_over.clear();
    next.omissions.push_back(one);
  }
  return next;
}

std::optional<Selection> Selection::with_rolled_over(const std::vector<std::size_t>& radars) const {
  Selection next = with_targets_back(*this);
  for (const std::size_t radar : radars) {
    if (std::ranges::count(next.rolled_over, radar) == 0) next.rolled_over.push_back(radar);
  }
  return next.rolled_over != rolled_over ? std::optional(next) : std::nullopt;
}

}  // namespace radarcal
