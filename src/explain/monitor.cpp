#include "explain/monitor.hpp"

namespace radarcal {

Finding finding_on(const LostRadar& radar) {
  if (radar.is_silent) {
    return {"radar_silent", radar.name,
            radar.name + " sends no scans. Check its power, its cable and its driver."};
  }
  return {"radar_blind", radar.name,
          radar.name + " shows no motion while the other radars do. See that nothing covers it."};
}

std::string advice_to_drive(Manoeuvre manoeuvre) {
  switch (manoeuvre) {
    case Manoeuvre::drive_off:
      return "Drive off.";
    case Manoeuvre::left_turn:
      return "Make a tight left turn.";
    case Manoeuvre::right_turn:
      return "Make a tight right turn.";
    case Manoeuvre::both_turns:
      return "Make a tight left turn, and then a right one.";
    case Manoeuvre::change_speed:
      return "For the clocks, speed up and brake.";
    case Manoeuvre::ramp:
      return "For roll and pitch, drive over a ramp, or tilt the rig.";
    case Manoeuvre::none:
      break;
  }
  return {};
}

}  // namespace radarcal
