// What one radar's scans show.
#include <cmath>

#include "explain/explain.hpp"
#include "support/angles.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

Finding wrong_unit(const Track& track, double factor) {
  const std::string unit = std::abs(factor) == kMilePerHour ? "mph" : "km/h";
  std::vector<Cure> cure = {speed_unit(track, unit)};
  if (factor < 0) cure.push_back(other_doppler_sign(track));
  return {"doppler_unit", track.name,
          "The targets of " + track.name + " move as if its Doppler were in " + unit + ". Pass " +
              flags_of(cure) + ".",
          cure};
}

Finding finding_of(const ScanIssue& issue, const Context& context) {
  const Track& track = *context.tracks[issue.radar];
  const std::string& name = track.name;
  const std::string column = flags_of({{"column", name, "doppler=NAME"}});
  const std::vector<Cure> flip = {other_doppler_sign(track)};
  switch (issue.code) {
    case ScanCode::doppler_zero:
      return {"doppler_zero", name,
              "Every Doppler value of " + name +
                  " is zero. If the platform moved, pick the raw range rate with " + column +
                  "; if it stood still, drive a figure of eight for about 30 s."};
    case ScanCode::doppler_compensated:
      return {"doppler_compensated", name,
              "By its Doppler " + name +
                  " stands still, yet its targets do not stay in place: the Doppler looks "
                  "compensated for ego-motion. Pick the raw range rate with " +
                  column + ". If it did stand still, drive a figure of eight for about 30 s."};
    case ScanCode::doppler_unsigned:
      return {
          "doppler_unsigned", name,
          "The Doppler of " + name +
              " never changes sign, so it looks like a speed without direction. Pick the signed "
              "range rate with " +
              column + ", or, if it is signed, try " + flags_of(flip) + "."};
    case ScanCode::doppler_wrapped:
      return {"doppler_wrapped", name,
              "The Doppler of " + name + " wraps round at " + decimal(issue.amount, 1) +
                  " m/s. Drive slower than that, or set the radar to a wider velocity range."};
    case ScanCode::doppler_sign:
      return {"doppler_sign", name,
              "The targets of " + name +
                  " move against its Doppler, so its sign is flipped. Pass " + flags_of(flip) + ".",
              flip};
    case ScanCode::doppler_unit:
      return wrong_unit(track, issue.amount);
    case ScanCode::tilted:
      return {"tilted", name,
              name + " is tilted: it travels " + decimal(std::abs(degrees(issue.amount)), 1) +
                  (issue.amount > 0 ? "° above" : "° below") +
                  " its horizon, which would bend its yaw. Give its roll_deg and pitch_deg in "
                  "--nominal."};
    case ScanCode::same_as_other:
      return {"same_recording", name,
              name + " and " + context.names[issue.other] +
                  " are the same recording given twice. Give each radar's own file."};
    case ScanCode::repeated_drive:
      return {"same_recording", name,
              "The same recording of " + name + " was given twice, and counts once."};
    case ScanCode::cluster_list:
      return {
          "cluster_list", name,
          "The detections of " + name + " lie on a grid of " + decimal(issue.amount, 1) +
              " m, as a tracker's clusters do. Their Doppler is biased in turns, so its position "
              "is "
              "less sure, however long the drive. Record raw detections if the radar has them."};
    case ScanCode::doppler_lag:
      return {"doppler_lag", name,
              "In turns the Doppler of " + name + " grows with range, as if it were " +
                  decimal(1000 * std::abs(issue.amount), 0) +
                  " ms out of step with the positions. This was taken "
                  "out, but positions from such Doppler are less sure."};
    case ScanCode::blind:
      break;
  }
  return {"blind", name,
          name +
              " is blind: none of its scans gives a velocity. Check that it sees stationary "
              "targets and "
              "that its columns and units are right (radarcal inspect)."};
}

}  // namespace

Words words_for(const ScanIssue& issue, const Context& context) {
  return {finding_of(issue, context)};
}

}  // namespace radarcal
