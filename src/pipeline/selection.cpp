#include "pipeline/selection.hpp"

#include <algorithm>

namespace radarcal {

bool Selection::leaves_out(Sensor sensor, std::size_t drive) const {
  return std::ranges::any_of(omissions, [&](const Omission& one) {
    return (one.sensor == sensor || one.sensor == Sensor{}) && one.drive.value_or(drive) == drive;
  });
}

Signals Selection::of(Signals drives) const {
  for (std::size_t d = 0; d < drives.size(); ++d) {
    for (std::size_t radar = 0; radar < drives[d].velocities.size(); ++radar) {
      if (leaves_out(Sensor::radar(radar), d)) drives[d].velocities[radar] = {};
    }
    std::erase_if(drives[d].aiding,
                  [&](const auto& one) { return leaves_out(one.first.sensor, d); });
  }
  return drives;
}

Notes Selection::notes() const {
  Notes notes;
  for (const Omission& one : omissions) {
    const bool is_fault =
        !one.drive && (one.sensor.kind == Sensor::Kind::radar || one.sensor == Sensor{});
    (is_fault ? notes.faults : notes.remarks).push_back(one.reason);
  }
  return notes;
}

Selection Selection::with(const ClockFault& fault) const {
  Selection next = *this;
  next.clock_faults.push_back(fault);
  std::ranges::stable_sort(next.clock_faults, {}, &ClockFault::stamp);
  // The targets' yaw rate was found on the wrong clock.
  std::erase_if(next.omissions, [](const Omission& old) { return old.sensor == kTargets; });
  return next;
}

Selection Selection::with(const std::vector<Omission>& more) const {
  Selection next = *this;
  for (const Omission& one : more) {
    // That radar may be what spoilt the targets' yaw rate, so this gets one more chance.
    if (one.sensor.kind == Sensor::Kind::radar) {
      std::erase_if(next.omissions, [](const Omission& old) { return old.sensor == kTargets; });
    }
    next.omissions.push_back(one);
  }
  return next;
}

}  // namespace radarcal
