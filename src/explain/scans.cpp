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
  std::string message = "The detections of " + track.name + " move as if its Doppler were in " +
                        unit + ". Pass " + flags_of(cure) + ".";
  if (track.options.rate) {
    message += " If it is in m/s, its scans come at " +
               decimal(*track.options.rate / std::abs(factor), 1) + " Hz.";
  }
  return {"doppler_unit", track.name, message, cure};
}

Finding wrong_rate(const Track& track, double signed_rate) {
  constexpr double kWithinError = 0.01;  // of a whole number of Hz, as most radars have
  const double rate = std::abs(signed_rate);
  const std::string hertz =
      decimal(rate, std::abs(std::round(rate) / rate - 1) < kWithinError ? 0 : 2);
  std::vector<Cure> cure = {{"rate", track.name, hertz}};
  if (signed_rate < 0) cure.push_back(other_doppler_sign(track));
  return {"wrong_rate", track.name,
          "The detections of " + track.name + " move as if its scans came at about " + hertz +
              " Hz, not at " + decimal(track.options.rate.value_or(0), 1) + ". Pass " +
              flags_of(cure) + ", or the exact rate if you know it.",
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
                  " stands still, yet its detections do not stay in place: the Doppler looks "
                  "compensated for ego-motion. Pick the raw range rate with " +
                  column + ". If it did stand still, drive a figure of eight for about 30 s."};
    case ScanCode::doppler_unsigned:
      return {"doppler_unsigned", name,
              "The Doppler of " + name +
                  " never changes sign, so it looks like a speed without direction. Pick the "
                  "signed range rate with " +
                  column + ", or, if it is signed, try " + flags_of(flip) + "."};
    case ScanCode::doppler_wrapped:
      return {"doppler_wrapped", name,
              "The Doppler of " + name + " wraps round at " + decimal(issue.amount, 1) +
                  " m/s. Drive slower than that, or set the radar to a wider velocity range."};
    case ScanCode::doppler_sign:
      return {"doppler_sign", name,
              "The detections of " + name +
                  " move against its Doppler, so its sign is flipped. Pass " + flags_of(flip) + ".",
              flip};
    case ScanCode::doppler_unit:
      return wrong_unit(track, issue.amount);
    case ScanCode::wrong_rate:
      return wrong_rate(track, issue.amount);
    case ScanCode::points_moved:
      return {"points_moved", name,
              "The Doppler of " + name + " was measured about " + decimal(issue.amount, 1) +
                  " m from the origin of its points, so they were already moved into another "
                  "frame, such as the vehicle's. Record them in the radar's own frame."};
    case ScanCode::view_off_axis:
      return {"view_off_axis", name,
              "The view of " + name + " is centred " + decimal(std::abs(degrees(issue.amount)), 0) +
                  "° to the " + (issue.amount > 0 ? "left" : "right") +
                  " of its x axis, and its yaw is that of this axis. If its points were already "
                  "turned into the vehicle's frame, record them in the radar's own."};
    case ScanCode::unwrapped:
      return {"doppler_wrapped", name,
              "The Doppler of " + name + " wraps round at " + decimal(issue.amount, 1) +
                  " m/s. Those scans were unwrapped, or else left out."};
    case ScanCode::own_body:
      return {"own_body", name,
              name +
                  " sees the platform itself: returns that stay beside it and have no Doppler were "
                  "dropped."};
    case ScanCode::accumulated:
      return {"accumulated_scans", name,
              "The clouds of " + name + " accumulate scans: " + decimal(100 * issue.amount, 0) +
                  "% of their points repeat earlier ones. Only the new points were used."};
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
          (track.statistics.position_grid > 0
               ? "The detections of " + name + " lie on a grid of " +
                     decimal(track.statistics.position_grid, 1) + " m, as a tracker's clusters do."
               : "The velocities of " + name + " were fitted to a tracker's clusters.") +
              " Their Doppler is biased in turns, so its position is less sure, however long the "
              "drive. Record raw detections if the radar has them."};
    case ScanCode::doppler_lag:
      return {
          "doppler_lag", name,
          "The Doppler of " + name + " is " + decimal(1000 * std::abs(issue.amount), 0) +
              " ms out of step with its positions, as a tracker's often is. This was allowed for."};
    case ScanCode::points_offset:
      return {
          "points_offset", name,
          "The points of " + name + " lie " + decimal(std::abs(issue.amount), 2) + " m " +
              (issue.amount > 0 ? "left" : "right") +
              " of where its Doppler was measured, as when a radar is configured with a lateral "
              "offset. Its mount is that of the Doppler's origin, which is the antenna."};
    case ScanCode::bunched_stamps:
      return {"bunched_stamps", name,
              "The stamps of " + name +
                  " come in bunches, as from a queue. They were evened out, by " +
                  decimal(1000 * issue.amount, 0) + " ms RMS, so its time offset is a mean one."};
    case ScanCode::sees_too_little:
      return {"sees_too_little", name,
              name +
                  " sees too little for its velocity to be trusted: " + decimal(issue.amount, 1) +
                  " detections a scan. Drive where things stand on its side of the road."};
    case ScanCode::mostly_clutter:
      return {"mostly_clutter", name,
              "The velocity of " + name +
                  " does not follow the platform, and what it sees does not stand still together: "
                  "it is mostly traffic, spray or snow. Record in dry weather, on a quiet road "
                  "past posts or buildings."};
    case ScanCode::blind:
      break;
  }
  return {"blind", name,
          name +
              " is blind: none of its scans gives a velocity. Check that it sees stationary "
              "objects and that its columns and units are right (radarcal inspect)."};
}

}  // namespace

Words words_for(const ScanIssue& issue, const Context& context) {
  return {finding_of(issue, context)};
}

}  // namespace radarcal
