// The rig from above, and its differences from the nominal or the stored one.
#include <algorithm>
#include <cmath>

#include "assess/nominal.hpp"
#include "support/angles.hpp"
#include "write/output/names.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

struct DrawnRadar {
  std::size_t index = 0;
  RadarCalibration mount;
  std::optional<Mount> nominal;  // in the calibration's frame
  Range view;                    // rad from the boresight; empty when not known
  double max_range = 0;
  std::string remark;

  bool placed() const { return mount.x && mount.y; }
  Point position() const { return {mount.x->value, mount.y->value}; }
  std::string style(std::string_view kind) const {
    return fmt::format("{} {}", kind, colour_of(index));
  }
};

std::vector<DrawnRadar> drawn_radars(const Calibration& calibration, const Diagnostics* diagnostics,
                                     const Palette& palette) {
  std::vector<DrawnRadar> radars;
  for (const RadarCalibration& mount : calibration.radars) {
    DrawnRadar radar{palette[mount.name], mount};
    if (!is_of_a_sensor(calibration)) radar.nominal = nominal_in_frame(calibration, mount);
    if (diagnostics != nullptr) {
      const auto seen =
          std::ranges::find(diagnostics->radars, mount.name, &Diagnostics::Radar::name);
      if (seen != diagnostics->radars.end() && seen->max_range > 0) {
        radar.view = {seen->min_azimuth, seen->max_azimuth};
        radar.max_range = seen->max_range;
      }
    }
    radars.push_back(std::move(radar));
  }
  return radars;
}

Point toward(Point from, double angle, double distance) {
  return {from.x + distance * std::cos(angle), from.y + distance * std::sin(angle)};
}

std::vector<Point> sector(Point apex, Range angles, double radius) {
  constexpr int kSteps = 32;
  std::vector<Point> outline = {apex};
  for (int i = 0; i <= kSteps; ++i) {
    outline.push_back(toward(apex, angles.low + angles.span() * i / kSteps, radius));
  }
  return outline;
}

Range interval(const Estimate& estimate, double magnified = 1) {
  return {estimate.value + magnified * (estimate.low - estimate.value),
          estimate.value + magnified * (estimate.high - estimate.value)};
}

std::string mount_hover(const RadarCalibration& mount) {
  return fmt::format("{}\nyaw {}\nx {}\ny {}", mount.name, describe(mount.yaw, kDegrees),
                     describe(mount.x, kMetres), describe(mount.y, kMetres));
}

void draw_view(Plot& plot, const DrawnRadar& radar, Point at, double reach) {
  if (!radar.mount.yaw || radar.view.empty()) return;
  const double yaw = radar.mount.yaw->value;
  plot.area({sector(at, {yaw + radar.view.low, yaw + radar.view.high}, reach)}, radar.style("view"),
            fmt::format("{} saw targets from {:.0f}° to {:.0f}°, out to {:.0f} m", radar.mount.name,
                        degrees(radar.view.low), degrees(radar.view.high), radar.max_range));
}

void draw_nominal(Plot& plot, const DrawnRadar& radar, Point at, double reach) {
  const Mount& nominal = *radar.nominal;
  const std::string hover =
      fmt::format("{}, nominal\nyaw {}°\nx {} m\ny {} m", radar.mount.name,
                  fixed(degrees(nominal.yaw), 2), fixed(nominal.x, 3), fixed(nominal.y, 3));
  plot.line({at, toward(at, nominal.yaw, reach)}, "dashed ink", hover);
  plot.marker(at, shape_of(radar.index), "hollow ink", hover, 6);
}

void draw_mount(Plot& plot, const DrawnRadar& radar, Point at, double reach, double magnified) {
  const std::string hover = mount_hover(radar.mount);
  if (const Quantity& yaw = radar.mount.yaw) {
    plot.area({sector(at, interval(*yaw, magnified), reach)}, radar.style("doubt"), hover);
    plot.line({at, toward(at, yaw->value, reach)}, colour_of(radar.index), hover);
  }
  plot.marker(at, shape_of(radar.index), colour_of(radar.index), hover);
}

/// Intervals of millimetres would hide under the markers.
double magnification(const std::vector<DrawnRadar>& radars, double reach) {
  double widest = 0;
  for (const DrawnRadar& radar : radars) {
    if (!radar.placed()) continue;
    widest = std::max({widest, interval(*radar.mount.x).span(), interval(*radar.mount.y).span(),
                       reach * interval(radar.mount.yaw.value_or(Estimate{})).span()});
  }
  return widest > 0 ? std::clamp(round_step(0.12 * reach / widest), 1.0, 100.0) : 1;
}

void draw_name(Plot& plot, const DrawnRadar& radar, double reach) {
  const bool nominal = radar.nominal && !(radar.placed() && radar.mount.yaw);
  if (!nominal && !radar.placed()) return;
  const double yaw = nominal ? radar.nominal->yaw : radar.mount.yaw.value_or(Estimate{}).value;
  const Point at = nominal ? Point{radar.nominal->x, radar.nominal->y} : radar.position();
  const char* side = std::cos(yaw) > 0.3 ? "start" : std::cos(yaw) < -0.3 ? "end" : "middle";
  plot.label(toward(at, yaw, 1.13 * reach), shortened(radar.mount.name, 24) + radar.remark,
             fmt::format("{}{}", side, radar.remark.empty() ? "" : " strong"));
}

Html plan_legend(const std::vector<DrawnRadar>& radars, double magnified) {
  const auto any = [&](auto has) { return std::ranges::any_of(radars, has); };
  Html keys;
  if (any([](const DrawnRadar& radar) { return radar.placed(); })) {
    keys += line_key("ink", "boresight");
    keys += area_key("doubt ink", magnified > 1
                                      ? fmt::format("95% intervals, enlarged {:g} times", magnified)
                                      : "95% intervals");
  }
  if (any([](const DrawnRadar& radar) { return radar.placed() && !radar.view.empty(); })) {
    keys += area_key("view ink", "view");
  }
  if (any([](const DrawnRadar& radar) { return radar.nominal.has_value(); })) {
    keys += line_key("dashed ink", "nominal mount");
  }
  return legend(keys);
}

Html plan(const std::vector<DrawnRadar>& radars, const Calibration& calibration) {
  Range x;
  Range y;
  const auto include = [&](Point point) {
    x.include(point.x);
    y.include(point.y);
  };
  for (const DrawnRadar& radar : radars) {
    if (radar.placed()) include(radar.position());
    if (radar.nominal) include({radar.nominal->x, radar.nominal->y});
  }
  const bool on_vehicle = calibration.frame == Frame::vehicle;
  if (x.empty() || (calibration.frame == Frame::reference && x.span() + y.span() == 0)) return {};
  include({0, 0});
  const double reach = std::max(0.3 * std::max(x.span(), y.span()), 0.1);
  const double margin = 1.3 * reach;
  Plot plot("In " + frame_in_words(calibration), {kFullWidth, 520},
            {"x [m]", {x.low - margin, x.high + margin}},
            {"y [m]", {y.low - margin, y.high + margin}});
  plot.make_to_scale();
  if (on_vehicle) {
    plot.line({{0, y.low - reach / 4}, {0, y.high + reach / 4}}, "grey", "rear axle");
    plot.line({{x.low, 0}, {x.high, 0}}, "dotted grey", "centre line");
    plot.label({reach / 20, reach / 8}, "rear axle", "start faint");
  }
  if (is_of_a_sensor(calibration)) draw_sensor(plot, calibration, reach);
  const double magnified = magnification(radars, reach);
  for (const DrawnRadar& radar : radars) {
    if (radar.placed()) draw_view(plot, radar, radar.position(), reach);
  }
  for (const DrawnRadar& radar : radars) {
    if (radar.nominal) draw_nominal(plot, radar, {radar.nominal->x, radar.nominal->y}, reach);
    if (!radar.placed()) continue;
    plot.box(interval(*radar.mount.x, magnified), interval(*radar.mount.y, magnified),
             radar.style("doubt"), mount_hover(radar.mount));
    draw_mount(plot, radar, radar.position(), reach, magnified);
  }
  for (const DrawnRadar& radar : radars) draw_name(plot, radar, reach);
  return figure(plan_legend(radars, magnified) + plot.svg(),
                std::ranges::all_of(radars, &DrawnRadar::placed)
                    ? "To scale, except that the views reach much farther."
                    : "To scale. A radar is drawn in colour only if its position is determined.");
}

Html dial(const DrawnRadar& radar, const std::string& reference) {
  Plot plot = Plot::dial(radar.mount.name + radar.remark, kFullWidth / 5);
  draw_view(plot, radar, {}, 1);
  if (const Quantity& axis = radar.mount.axis) {
    const Range angles = interval(*axis);
    const std::string hover = fmt::format("{} lies on this line through {}: {}", radar.mount.name,
                                          reference, describe(axis, kDegrees));
    plot.area({sector({}, angles, 1), sector({}, angles, -1)}, "doubt grey", hover);
    plot.line({toward({}, axis->value, -1), toward({}, axis->value, 1)}, "dotted ink", hover);
  }
  if (radar.nominal) draw_nominal(plot, radar, {}, 1);
  draw_mount(plot, radar, {}, 1, 1);
  return plot.svg();
}

/// What is known of the radars that have no place in the plan.
Html dials(const std::vector<DrawnRadar>& radars, const Calibration& calibration) {
  std::vector<DrawnRadar> shown;
  bool informative = false;
  for (const DrawnRadar& radar : radars) {
    const bool origin =
        calibration.frame == Frame::reference && radar.mount.name == calibration.reference;
    if ((radar.placed() && !origin) || !(radar.mount.yaw || radar.mount.axis)) continue;
    shown.push_back(radar);
    informative = informative || !origin;
  }
  if (!informative) return {};
  Html panels;
  for (const DrawnRadar& radar : shown) panels += dial(radar, calibration.reference);
  const auto any = [&](auto has) { return std::ranges::any_of(shown, has); };
  Html keys = line_key("ink", "boresight");
  if (any([](const DrawnRadar& radar) { return radar.mount.axis.has_value(); })) {
    keys += line_key("dotted ink", "axis: the line to " + in_quotes(calibration.reference));
  }
  keys += area_key("doubt grey", "95% intervals");
  if (any([](const DrawnRadar& radar) { return !radar.view.empty(); })) {
    keys += area_key("view c0", "view");
  }
  if (any([](const DrawnRadar& radar) { return radar.nominal.has_value(); })) {
    keys += line_key("dashed ink", "nominal boresight");
  }
  return figure(legend(keys) + grid(5, panels),
                "Directions alone, where a radar's position is not determined.");
}

Html from_above(const std::vector<DrawnRadar>& radars, const Calibration& calibration,
                const Palette& palette) {
  if (!has_z_up(calibration)) return plan_in_other_axes(calibration, palette);
  return plan(radars, calibration) + dials(radars, calibration);
}

Html differences_from_nominal(const std::vector<DrawnRadar>& radars, const Palette& palette) {
  const auto minus = [](const Quantity& quantity, double nominal, bool angle) -> Quantity {
    if (!quantity || std::isnan(nominal)) return {};
    const double value = angle ? wrap_angle(quantity->value - nominal) : quantity->value - nominal;
    const double shift = value - quantity->value;
    return Estimate{value, quantity->low + shift, quantity->high + shift};
  };
  std::vector<RadarCheck> differences;
  bool informative = false;
  for (const DrawnRadar& radar : radars) {
    RadarCheck& difference = differences.emplace_back(RadarCheck{radar.mount.name});
    if (!radar.nominal) continue;
    difference.yaw_change = minus(radar.mount.yaw, radar.nominal->yaw, true);
    difference.x_change = minus(radar.mount.x, radar.nominal->x, false);
    difference.y_change = minus(radar.mount.y, radar.nominal->y, false);
    if (const std::optional<Mount>& given = radar.mount.nominal; given && !given->driver_axes) {
      difference.roll_change = minus(radar.mount.roll, given->roll, true);
      difference.pitch_change = minus(radar.mount.pitch, given->pitch, true);
    }
    informative |= interval(radar.mount.yaw.value_or(Estimate{})).span() > 0;
  }
  if (!informative) return {};
  return figure(difference_plots(differences, palette, {0, 0}),
                "Found minus nominal, with 95% intervals.");
}

}  // namespace

Html rig_section(const Calibration& calibration, const Palette& palette) {
  const std::vector<DrawnRadar> radars =
      drawn_radars(calibration, calibration.diagnostics.get(), palette);
  return section(
      "rig", "The rig from above",
      from_above(radars, calibration, palette) + differences_from_nominal(radars, palette));
}

Html rig_section(const Check& check, const Calibration& stored, const Palette& palette) {
  std::vector<DrawnRadar> radars =
      drawn_radars(stored, check.calibration.diagnostics.get(), palette);
  for (DrawnRadar& radar : radars) {
    radar.nominal.reset();
    const auto checked = std::ranges::find(check.radars, radar.mount.name, &RadarCheck::name);
    if (checked == check.radars.end() || checked->verdict == Verdict::holds) continue;
    radar.remark = ": " + name_of(checked->verdict);
  }
  return section("change", "Changes against the tolerance",
                 figure(difference_plots(check.radars, palette, check.tolerance),
                        "New minus stored, with 95% intervals. The grey band is the tolerance.")) +
         section("rig", "The stored rig from above", from_above(radars, stored, palette));
}

}  // namespace radarcal::io::report
