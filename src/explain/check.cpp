#include "explain/check.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

class Adviser {
 public:
  Adviser(const Check& check, const std::vector<CheckIssue>& issues, Against against)
      : check_(check), issues_(issues), of_drive_(against == Against::drive) {}

  std::vector<std::string> advice() {
    on_moves();
    for (const std::string& name : with(Verdict::missing)) {
      say(of_drive_ ? "The drive has no radar named " + name + ": give it as " + name + "=PATH."
                    : "The second calibration has no radar named " + name + ".");
    }
    on_absent_sensor(CheckCode::poses_absent, "the poses", "poses");
    on_absent_sensor(CheckCode::imu_absent, "the IMU", "imu");
    on_absent_sensor(CheckCode::lidar_absent, "the lidar", "lidar");
    on_angles();
    on_positions();
    return std::move(advice_);
  }

 private:
  void say(std::string sentence) { advice_.push_back(std::move(sentence)); }

  std::vector<std::string> with(Verdict verdict) const {
    std::vector<std::string> names;
    for (const RadarCheck& radar : check_.radars) {
      if (radar.verdict == verdict) names.push_back(radar.name);
    }
    return names;
  }

  /// Of a radar that is missing or has moved, there is no more to say.
  std::string open_with(CheckCode code) const {
    std::vector<std::string> names;
    for (const RadarCheck& radar : check_.radars) {
      const bool is_open = radar.verdict == Verdict::holds || radar.verdict == Verdict::unknown;
      const auto is_its = [&](const CheckIssue& one) {
        return one.code == code && one.radar == radar.name;
      };
      if (is_open && std::ranges::any_of(issues_, is_its)) names.push_back(radar.name);
    }
    return listed(names);
  }

  std::string both() const {
    return of_drive_ ? "both the stored calibration and this drive" : "both calibrations";
  }
  std::string angle_tolerance() const { return decimal(degrees(check_.tolerance.yaw), 2) + "°"; }

  void on_moves() {
    const std::vector<std::string> moved = with(Verdict::moved);
    if (moved.empty()) return;
    std::string text = "Inspect the mount of " + listed(moved) + ", then calibrate again.";
    for (const CheckIssue& issue : issues_) {
      const std::string metres = decimal(std::abs(issue.amount), 2) + " m ";
      if (issue.code == CheckCode::reference_may_have_moved) {
        text += " With only two radars, it may equally be " + issue.radar + " that has moved.";
      } else if (issue.code == CheckCode::sensor_may_have_moved) {
        text += " It may equally be the other sensor that has moved.";
      } else if (issue.code == CheckCode::moved_sideways) {
        text += " " + issue.radar + " is " + metres +
                (issue.amount > 0 ? "further left." : "further right.");
      } else if (issue.code == CheckCode::moved_along) {
        text += " " + issue.radar + " is " + metres +
                (issue.amount > 0 ? "further forward." : "further back.");
      } else if (issue.code == CheckCode::tilted) {
        text += " " + issue.radar + " has tilted by " +
                decimal(std::abs(degrees(issue.amount)), 1) + "° against the direction of travel.";
      }
    }
    say(text);
  }

  void on_absent_sensor(CheckCode code, const std::string& sensor, const std::string& option) {
    if (std::ranges::count(issues_, code, &CheckIssue::code) == 0) return;
    say("The stored mounts are in the frame of " + sensor +
        ", but the radars could only be compared with one another. " +
        (of_drive_ ? "Pass --" + option + " with a drive that turns."
                   : "Make both calibrations with --frame " + option + "."));
  }

  void on_angles() {
    if (const std::string names = open_with(CheckCode::yaw_untested); !names.empty()) {
      if (of_drive_ && check_.calibration.status != Status::ok) {
        for (const std::string& reason : check_.calibration.advice) say(reason);
      }
      say("The yaw of " + names + " is not known to " + angle_tolerance() + " in " + both() +
          ": use a longer drive with turns, or a wider --tolerance.");
    }
    if (const std::string names = open_with(CheckCode::suspect); !names.empty()) {
      say("The change of " + names +
          " is beyond the tolerance, but not certain: use a longer drive with turns.");
    }
    if (const std::string names = open_with(CheckCode::tilt_untested); !names.empty()) {
      say("The roll or the pitch of " + names + " is not known to " + angle_tolerance() + " in " +
          both() + ", so a small tilt would pass.");
    }
  }

  void on_positions() {
    const std::string names = open_with(CheckCode::position_untested);
    if (names.empty()) return;
    const std::string gap = "position of " + names + " is not known to " +
                            decimal(check_.tolerance.position, 2) + " m in " + both();
    say(check_.tolerance.require_position
            ? "The " + gap +
                  ": use detections from a longer drive with turns, or a wider --tolerance."
            : "The verdict rests on yaw: the " + gap +
                  ". Pass --tolerance position=M to require it.");
  }

  const Check& check_;
  const std::vector<CheckIssue>& issues_;
  bool of_drive_;
  std::vector<std::string> advice_;
};

}  // namespace

std::vector<std::string> advice_on(const Check& check, const std::vector<CheckIssue>& issues,
                                   Against against) {
  return Adviser(check, issues, against).advice();
}

void validate(const Calibration& stored, const Tolerance& tolerance) {
  if (!(tolerance.yaw > 0 && tolerance.position > 0)) {
    throw InputError("--tolerance must be above zero");
  }
  if (stored.radars.empty()) throw InputError("the stored calibration holds no radar");
}

void refuse_no_mounts(const std::vector<Mount>& mounts) {
  if (mounts.empty()) throw InputError("there are no mounts to check against");
}

}  // namespace radarcal
