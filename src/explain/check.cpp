#include "explain/check.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <utility>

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
    on_rig();
    for (const std::string& name : with(Verdict::missing)) {
      say(of_drive_ ? "The drive has no radar named " + name + ": give it as " + name + "=PATH."
                    : "The second calibration has no radar named " + name + ".");
    }
    on_absent_sensor(CheckCode::poses_absent, "the poses", "poses");
    on_absent_sensor(CheckCode::imu_absent, "the IMU", "imu");
    on_absent_sensor(CheckCode::lidar_absent, "the lidar", "lidar");
    on_angles();
    on_positions();
    on_untested_rig();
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

  /// The radars with this issue. Those that are missing or have moved have their own advice.
  std::string radars_with(CheckCode code) const {
    std::vector<std::string> names;
    for (const RadarCheck& radar : check_.radars) {
      const bool may_hold = radar.verdict == Verdict::holds || radar.verdict == Verdict::unknown;
      const auto is_its = [&](const CheckIssue& one) {
        return one.code == code && one.radar == radar.name;
      };
      if (may_hold && std::ranges::any_of(issues_, is_its)) names.push_back(radar.name);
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

  bool is_against_sensor() const { return is_sensor_frame(check_.calibration.frame); }

  void on_rig() {
    const bool has_moved = rig_decides(check_, Verdict::moved);
    if (!check_.rig || !(has_moved || rig_decides(check_, Verdict::unknown))) return;
    const RadarCheck& rig = *check_.rig;
    const auto beyond = [](const Quantity& change, double limit) {
      return change && std::abs(change->value) > limit ? change->value : 0;
    };
    std::vector<std::string> changes;
    const double turn = beyond(rig.yaw_change, check_.tolerance.yaw);
    if (turn != 0) changes.push_back(decimal(degrees(turn), 2) + "° in yaw");
    for (const auto& [axis, change] :
         {std::pair("x", rig.x_change), {"y", rig.y_change}, {"z", rig.z_change}}) {
      const double shift = beyond(change, check_.tolerance.position);
      if (shift != 0) changes.push_back(decimal(shift, 2) + " m in " + axis);
    }
    const std::string by = changes.empty() ? "" : " by " + listed(changes);
    if (!has_moved) {
      // Where every radar is in doubt, their advice is the same.
      if (with(Verdict::holds).empty()) return;
      say((changes.empty()
               ? "The change that all radars share is not known to the tolerance"
               : "All radars may have changed alike" + by + ", but that is not certain") +
          ": use a longer drive with turns, or --frame reference to compare them only with one "
          "another.");
      return;
    }
    std::string text = "The rig as a whole differs from the stored mounts" + by + ".";
    if (is_against_sensor()) return say(text + " Inspect the mount of the other sensor.");
    if (turn != 0) text += " Correct the stored yaws, or inspect the rack and the wheel alignment.";
    if (const double shift = beyond(rig.x_change, check_.tolerance.position); shift != 0) {
      text += " If their origin is not on the axle that does not steer, add " + decimal(-shift, 2) +
              " to --axle-at, which is 0 by default.";
    }
    say(text);
  }

  void on_untested_rig() {
    if (!check_.rig || check_.verdict != Verdict::holds) return;
    if (!check_.rig->yaw_change) {
      say(std::string("A turn or a shift of the whole rig would pass, because ") +
          (of_drive_
               ? "this drive does not show the vehicle's frame."
               : "the two are not in one frame. Calibrate with --frame vehicle to test that."));
    } else if (!is_against_sensor() && !check_.rig->x_change) {
      say("A shift of the whole rig would pass: the axle shows only in turns, with a scale.");
    } else if (of_drive_ && !is_against_sensor() && !check_.rig->y_change) {
      say("A sideways shift of the whole rig would pass: that takes a wheel speed (--yaw-rate).");
    }
  }

  void on_absent_sensor(CheckCode code, const std::string& sensor, const std::string& option) {
    if (std::ranges::count(issues_, code, &CheckIssue::code) == 0) return;
    say("The stored mounts are in the frame of " + sensor +
        ", but the radars could only be compared with one another. " +
        (of_drive_ ? "Pass --" + option + " with a drive that turns."
                   : "Make both calibrations with --frame " + option + "."));
  }

  void on_angles() {
    if (const std::string names = radars_with(CheckCode::yaw_untested); !names.empty()) {
      if (of_drive_ && check_.calibration.status != Status::ok) {
        for (const std::string& reason : check_.calibration.advice) say(reason);
      }
      say("The yaw of " + names + " is not known to " + angle_tolerance() + " in " + both() +
          ": use a longer drive with turns, or a wider --tolerance.");
    }
    if (const std::string names = radars_with(CheckCode::suspect); !names.empty()) {
      say("The change of " + names +
          " is beyond the tolerance, but not certain: use a longer drive with turns.");
    }
    if (const std::string names = radars_with(CheckCode::tilt_untested); !names.empty()) {
      say("The roll or the pitch of " + names + " is not known to " + angle_tolerance() + " in " +
          both() + ", so a small tilt would pass.");
    }
  }

  void on_positions() {
    const std::string names = radars_with(CheckCode::position_untested);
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

bool rig_decides(const Check& check, Verdict verdict) {
  return check.rig && check.rig->verdict == verdict &&
         (verdict != Verdict::unknown || check.rig->yaw_change || check.rig->x_change);
}

bool is_a_date(double stamp) { return stamp > 1e8 && stamp < 1e10; }

std::string date_of(const std::optional<double>& stamp) {
  if (!stamp || !is_a_date(*stamp)) return {};
  const auto seconds = static_cast<std::time_t>(*stamp);
  std::tm utc{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%d %H:%M UTC", gmtime_r(&seconds, &utc));
  return text.data();
}

Quantity per_day(const Quantity& per_second) {
  if (!per_second) return {};
  const auto [value, low, high] = *per_second;
  return Estimate{value * kSecondsPerDay, low * kSecondsPerDay, high * kSecondsPerDay};
}

std::string drive_name(const HistoryEntry& entry) {
  if (entry.inputs.empty()) return "an unnamed drive";
  const std::string& first = entry.inputs.front();
  if (entry.inputs.size() == 1) return first;
  const std::string folder = first.substr(0, first.rfind('/') + 1);
  const auto is_in_it = [&](const std::string& input) { return input.starts_with(folder); };
  return !folder.empty() && std::ranges::all_of(entry.inputs, is_in_it) ? folder
                                                                        : listed(entry.inputs);
}

bool is_dated(const std::vector<HistoryEntry>& history) {
  constexpr double kHour = 3600;  // s
  return !history.empty() && history.front().start_time &&
         std::ranges::is_sorted(history, {}, &HistoryEntry::start_time) &&
         history.back().start_time >= history.front().start_time.value_or(0) + kHour;
}

std::vector<std::string> advice_on_history(const Check& check, Order order) {
  const auto drive = [&](std::size_t index) {
    const std::string date = date_of(check.history[index].start_time);
    return drive_name(check.history[index]) + (date.empty() ? "" : " (" + date + ")");
  };
  const auto angle = [](const Estimate& estimate, double scale, int digits) {
    return decimal(degrees(scale * estimate.value), digits) + "° ± " +
           decimal(degrees(scale * (estimate.high - estimate.value)) + 0.5 / std::pow(10, digits),
                   digits) +
           "°";
  };
  std::vector<std::string> advice;
  for (const RadarCheck& radar : check.radars) {
    if (radar.step) {
      advice.push_back("The yaw of " + radar.name + " stepped by " + angle(radar.step->yaw, 1, 2) +
                       " before " + drive(radar.step->drive) + ": inspect its mount.");
    }
    if (radar.creep) {
      advice.push_back("The yaw of " + radar.name + " creeps by " +
                       angle(*radar.creep, kSecondsPerDay, 3) + " a day: see that it is tight.");
    }
  }
  if (!advice.empty() && check.radars.size() == 2 && check.calibration.frame == Frame::reference)
    advice.emplace_back("With only two radars, that may equally be the other one.");
  const std::string newest = drive(check.history.size() - 1);
  if (order == Order::undated) {
    advice.push_back(
        "The drives' stamps do not tell their order, so no creep is tested, and the verdict is "
        "that of the last one given, " +
        newest + ".");
  } else if (order == Order::changed && date_of(check.history.back().start_time).empty()) {
    advice.push_back(
        "The drives are ordered by their stamps, which are no dates. The verdict is that of " +
        newest + "; check another by itself if that is not the newest.");
  }
  return advice;
}

void validate_single(const Check& check) {
  if (check.history.size() != 1 || check.radars.empty())
    throw InputError("over_time takes one or more results of check or compare, each of one drive");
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
