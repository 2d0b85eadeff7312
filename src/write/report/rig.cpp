// The rig from above and from the side, to scale, in any frame.
#include <algorithm>
#include <cmath>

#include "check/reframe.hpp"
#include "support/rotation.hpp"
#include "write/output/names.hpp"
#include "write/output/sensor_frame.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

struct DrawnRadar {
  std::size_t index = 0;
  std::string label;
  RadarCalibration mount;
  Vector6 nominal;  // as in NominalRig
  Range azimuths;   // rad, of its detections; empty when not known

  Quantity coordinate(Index axis) const { return std::array{mount.x, mount.y, mount.z}.at(axis); }
  /// An undetermined tilt counts as level.
  std::optional<Matrix3> rotation() const {
    if (mount.rotation) return matrix_of(*mount.rotation);
    if (!mount.yaw) return std::nullopt;
    return rotation_from_rpy({mount.roll.value_or(Estimate{}).value,
                              mount.pitch.value_or(Estimate{}).value, mount.yaw->value});
  }
  double yaw_margin() const {
    return mount.rotation && !mount.yaw ? std::ranges::max(mount.rotation->half_widths)
                                        : margin_of(mount.yaw);
  }
  std::string hover() const {
    return fmt::format("{}\nyaw {}\nx {}\ny {}\nz {}", mount.name, describe(mount.yaw, kDegrees),
                       describe(mount.x, kMetres), describe(mount.y, kMetres),
                       describe(mount.z, kMetres));
  }
};

/// Two axes of the calibration's frame, as a plot shows them.
struct Projection {
  Index right = 0;
  Index up = 1;
  bool is_side = false;

  /// A camera's y points down.
  double up_sign() const { return is_side && up == 1 ? -1 : 1; }
  Point of(const Vector3& vector) const { return {vector[right], up_sign() * vector[up]}; }
  /// Without `right`, or from above without `up`, a radar has no place. Its height may be nominal.
  std::optional<Point> place_of(const DrawnRadar& radar) const {
    const Quantity across = radar.coordinate(right);
    const Quantity upward = radar.coordinate(up);
    if (!across || (!upward && !is_side)) return std::nullopt;
    const double height = std::isnan(radar.nominal[up]) ? 0 : radar.nominal[up];
    return Point{across->value, up_sign() * (upward ? upward->value : height)};
  }
};

/// A radar's plane in a plot. Its two axes are as long as a boresight is drawn.
struct Fan {
  Point apex;
  Point ahead;
  Point left;

  Fan(Point at, const Matrix3& rotation, double reach, const Projection& view = {})
      : apex(at), ahead(view.of(reach * rotation.col(0))), left(view.of(reach * rotation.col(1))) {}

  Point toward(double azimuth, double share = 1) const {
    const double c = share * std::cos(azimuth);
    const double s = share * std::sin(azimuth);
    return {apex.x + c * ahead.x + s * left.x, apex.y + c * ahead.y + s * left.y};
  }
  std::vector<Point> sector(Range azimuths, double share = 1) const {
    constexpr int kSteps = 32;
    std::vector<Point> outline = {apex};
    for (int i = 0; i <= kSteps; ++i)
      outline.push_back(toward(azimuths.low + azimuths.span() * i / kSteps, share));
    return outline;
  }
};

std::vector<DrawnRadar> drawn_radars(const Calibration& calibration, const Diagnostics* diagnostics,
                                     const Palette& palette) {
  std::vector<DrawnRadar> radars;
  for (const RadarCalibration& mount : calibration.radars) {
    radars.push_back(
        {palette[mount.name], palette.label(mount.name), mount, Vector6::Constant(NAN)});
    if (diagnostics == nullptr) continue;
    const auto seen = std::ranges::find(diagnostics->radars, mount.name, &Diagnostics::Radar::name);
    if (seen != diagnostics->radars.end() && seen->max_range > 0)
      radars.back().azimuths = {seen->min_azimuth, seen->max_azimuth};
  }
  return radars;
}

/// The axis nearest to the radars' own z: they stand about upright, or upside down.
Index vertical_axis(const std::vector<DrawnRadar>& radars, Frame frame) {
  Vector3 votes(0, 0, is_sensor_frame(frame) ? 0.5 : HUGE_VAL);
  for (const DrawnRadar& radar : radars)
    votes += radar.rotation().value_or(Matrix3::Zero()).col(2).cwiseAbs();
  Index axis = 2;
  votes.maxCoeff(&axis);
  return axis;
}

/// Empty where its nominal mount has no yaw.
std::optional<Fan> draw_nominal(Plot& plot, const DrawnRadar& radar, Point at, double reach,
                                const Projection& view) {
  if (std::isnan(at.x + at.y + radar.nominal[5])) return std::nullopt;
  const Vector3 angles = radar.nominal.tail<3>();
  const Fan fan(at, rotation_from_rpy(angles.array().isNaN().select(0, angles)), reach, view);
  const std::string hover = radar.mount.name + ", nominal";
  plot.line({at, fan.toward(0)}, "dashed ink", hover);
  plot.marker(at, shape_of(radar.index), "hollow ink", hover, 6);
  return fan;
}

/// From above also with its field of view, and the interval of its yaw times `magnified`.
Fan draw_mount(Plot& plot, const DrawnRadar& radar, Point at, double reach, const Projection& view,
               double magnified) {
  const Fan fan(at, radar.rotation().value_or(Matrix3::Zero()), reach, view);
  const std::string colour = colour_of(radar.index);
  if (!view.is_side) {
    const double margin = magnified * radar.yaw_margin();
    if (!radar.azimuths.empty()) plot.area({fan.sector(radar.azimuths)}, "view " + colour);
    plot.area({fan.sector({-margin, margin})}, "doubt " + colour, radar.hover());
  }
  const bool lacks_pitch = view.is_side && !radar.mount.rotation && !radar.mount.pitch;
  plot.line({at, fan.toward(0)}, (lacks_pitch ? "dotted " : "") + colour, radar.hover());
  const bool lacks_height = view.is_side && !radar.coordinate(view.up);
  plot.marker(at, shape_of(radar.index), (lacks_height ? "hollow " : "") + colour, radar.hover());
  return fan;
}

/// Intervals of millimetres would hide under the markers.
double magnification(const std::vector<DrawnRadar>& radars, double reach, const Projection& view) {
  double widest = 0;
  for (const DrawnRadar& radar : radars) {
    if (!view.place_of(radar)) continue;
    widest = std::max({widest, margin_of(radar.coordinate(view.right)),
                       margin_of(radar.coordinate(view.up)), reach * radar.yaw_margin()});
  }
  return widest > 0 ? std::clamp(round_step(0.06 * reach / widest), 1.0, 100.0) : 1;
}

/// Names that would overlap are stacked, as from the side left and right fall on one spot.
void draw_name(Plot& plot, const std::string& name, const Fan& fan, bool is_side,
               std::vector<Point>& taken) {
  const double line = 16 / (plot.pixel({0, 0}).y - plot.pixel({0, 1}).y);
  Point place = is_side ? Point{fan.apex.x, fan.apex.y + 1.3 * line} : fan.toward(0, 1.13);
  const auto collides = [&](const Point& other) {
    return std::abs(other.x - place.x) < 6 * line && std::abs(other.y - place.y) < 0.9 * line;
  };
  for (std::size_t i = 0; i < taken.size() && std::ranges::any_of(taken, collides); ++i)
    place.y += line;
  taken.push_back(place);
  const double lean = is_side ? 0 : fan.ahead.x / std::hypot(fan.ahead.x, fan.ahead.y);
  plot.label(place, name, lean > 0.3 ? "start" : lean < -0.3 ? "end" : "middle");
}

Html rig_legend(const std::vector<DrawnRadar>& radars, bool is_side, double magnified) {
  const auto any = [&](auto has) { return std::ranges::any_of(radars, has); };
  Html keys = line_key("ink", "boresight") +
              area_key("doubt ink",
                       magnified > 1 ? fmt::format("95% intervals, enlarged {:g} times", magnified)
                                     : "95% intervals");
  if (!is_side && any([](const DrawnRadar& radar) { return !radar.azimuths.empty(); }))
    keys += area_key("view ink", "field of view (it reaches much farther)");
  if (any([](const DrawnRadar& radar) { return !std::isnan(radar.nominal[5]); }))
    keys += line_key("dashed ink", "nominal mount");
  return keys;
}

Html rig_plot(const std::vector<DrawnRadar>& radars, const Calibration& calibration,
              const Projection& view) {
  Range x;
  Range y;
  const auto include = [&](Point point) {
    if (std::isnan(point.x + point.y)) return;
    x.include(point.x);
    y.include(point.y);
  };
  for (const DrawnRadar& radar : radars) {
    include(view.place_of(radar).value_or(Point{kGap, kGap}));
    include(view.of(radar.nominal.head<3>()));
  }
  if (x.empty() || (calibration.frame == Frame::reference && x.span() + y.span() == 0)) return {};
  include({0, 0});
  const double reach = std::max(0.3 * std::max(x.span(), y.span()), 0.1);
  const double margin = (view.is_side ? 0.8 : 1.3) * reach;
  Plot plot((view.is_side ? "From the side, in " : "From above, in ") + frame_in_words(calibration),
            {kFullWidth, view.is_side ? 280.0 : 480.0},
            {fmt::format("{} [m]", "xyz"[view.right]), {x.low - 1.3 * reach, x.high + 1.3 * reach}},
            {fmt::format("{}{} [m]", view.up_sign() < 0 ? "−" : "", "xyz"[view.up]),
             {y.low - margin, y.high + margin}});
  plot.make_to_scale();
  if (calibration.frame != Frame::reference) {
    const bool on_vehicle = calibration.frame == Frame::vehicle;
    if (on_vehicle && !view.is_side) plot.line({{0, y.low}, {0, y.high}}, "grey");
    plot.marker({0, 0}, Shape::cross, "hollow ink");
    plot.label({on_vehicle ? reach / 20 : 0, -reach / 6},
               on_vehicle ? "rear axle" : noun_of(calibration.frame, "trajectory's sensor"),
               on_vehicle ? "start faint" : "middle faint");
  }
  const double magnified = view.is_side ? 1 : magnification(radars, reach, view);
  std::vector<std::pair<std::string, Fan>> names;
  for (const DrawnRadar& radar : radars) {
    std::optional<Fan> fan =
        draw_nominal(plot, radar, view.of(radar.nominal.head<3>()), reach, view);
    if (const std::optional<Point> at = view.place_of(radar)) {
      const double dx = magnified * margin_of(radar.coordinate(view.right));
      const double dy = magnified * margin_of(radar.coordinate(view.up));
      plot.box({at->x - dx, at->x + dx}, {at->y - dy, at->y + dy},
               "doubt " + colour_of(radar.index));
      fan = draw_mount(plot, radar, *at, reach, view, magnified);
    }
    if (fan) names.emplace_back(radar.label, *fan);
  }
  std::vector<Point> taken;
  for (const auto& [name, fan] : names) draw_name(plot, name, fan, view.is_side, taken);
  const bool all_placed =
      std::ranges::all_of(radars, [&](const auto& one) { return view.place_of(one).has_value(); });
  return figure(legend(rig_legend(radars, view.is_side, magnified)) + plot.svg(),
                view.is_side ? "A radar that looks sideways has a short boresight here, and one "
                               "with an undetermined pitch a dotted one. One with an undetermined "
                               "height is hollow, and is drawn at its nominal height or at zero."
                : all_placed ? ""
                             : "A radar is drawn in colour only if its position is determined.");
}

/// The directions of the radars that have no position.
Html dials(std::vector<DrawnRadar> radars, const Calibration& calibration) {
  const auto is_origin = [&](const DrawnRadar& radar) {
    return calibration.frame == Frame::reference && radar.mount.name == calibration.reference;
  };
  std::erase_if(radars, [&](const DrawnRadar& radar) {
    const RadarCalibration& mount = radar.mount;
    return (mount.x && mount.y && !is_origin(radar)) || !(mount.yaw || mount.axis);
  });
  if (std::ranges::all_of(radars, is_origin)) return {};
  Html panels;
  Html axis_key;
  for (const DrawnRadar& radar : radars) {
    Plot plot = Plot::dial(radar.label, kFullWidth / 5);
    if (const Quantity& axis = radar.mount.axis) {
      const Fan fan({}, Matrix3::Identity(), 1);
      const std::string hover = "axis " + describe(axis, kDegrees);
      plot.area({fan.sector({axis->low, axis->high}), fan.sector({axis->low, axis->high}, -1)},
                "doubt grey", hover);
      plot.line({fan.toward(axis->value, -1), fan.toward(axis->value)}, "dotted ink", hover);
      axis_key = line_key("dotted ink", "axis: the line to " + in_quotes(calibration.reference));
    }
    draw_nominal(plot, radar, {}, 1, {});
    draw_mount(plot, radar, {}, 1, {}, 1);
    panels += plot.svg();
  }
  return figure(legend(rig_legend(radars, false, 1) + axis_key) + grid(5, panels),
                "Directions alone, where a radar's position is undetermined.");
}

Html rig_plots(const std::vector<DrawnRadar>& radars, const Calibration& calibration) {
  const Index vertical = vertical_axis(radars, calibration.frame);
  const Projection above{vertical == 0 ? 1 : 0, vertical == 2 ? 1 : 2};
  Html plots = rig_plot(radars, calibration, above);
  if (vertical == 2) plots += dials(radars, calibration);
  if (!is_in_space(calibration.radars)) return plots;
  // The side view shows the rig's longer extent.
  double excess = 0;
  for (const DrawnRadar& radar : radars) {
    const Point at = above.place_of(radar).value_or(Point{});
    excess += std::abs(at.y) - std::abs(at.x);
  }
  const bool along_up = excess > 0 && calibration.frame != Frame::vehicle;
  return plots + rig_plot(radars, calibration, {along_up ? above.up : above.right, vertical, true});
}

}  // namespace

Html rig_section(const Calibration& calibration, const NominalRig& nominal,
                 const Palette& palette) {
  std::vector<DrawnRadar> radars =
      drawn_radars(calibration, calibration.diagnostics.get(), palette);
  for (std::size_t i = 0; i < radars.size(); ++i) radars[i].nominal = nominal.mounts[i];
  return section("rig", "The rig", rig_plots(radars, calibration));
}

Html rig_section(const Check& check, const Calibration& stored, const Palette& palette) {
  std::vector<DrawnRadar> radars =
      drawn_radars(stored, check.calibration.diagnostics.get(), palette);
  for (DrawnRadar& radar : radars) {
    const auto checked = std::ranges::find(check.radars, radar.mount.name, &RadarCheck::name);
    if (checked != check.radars.end() && checked->verdict != Verdict::holds)
      radar.label += ": " + name_of(checked->verdict);
  }
  return section("rig", "The stored rig", rig_plots(radars, stored));
}

}  // namespace radarcal::io::report
