// The rig from the side, and each radar's velocity against the other sensor's.
#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "support/rotation.hpp"
#include "write/output/sensor_frame.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

/// An axis of the calibration's frame, as a plot shows it.
struct SignedAxis {
  Index axis = 0;
  double sign = 1;

  std::string label() const { return fmt::format("{}{} [m]", sign < 0 ? "−" : "", "xyz"[axis]); }
  double of(const Vector3& vector) const { return sign * vector[axis]; }
};

/// What is not determined counts as level.
std::optional<Matrix3> rotation_of(const RadarCalibration& radar) {
  if (radar.rotation) {
    return Eigen::Quaterniond(radar.rotation->quaternion_xyzw.data())
        .normalized()
        .toRotationMatrix();
  }
  if (!radar.yaw) return std::nullopt;
  return rotation_from_rpy({radar.roll.value_or(Estimate{}).value,
                            radar.pitch.value_or(Estimate{}).value, radar.yaw->value});
}

std::array<Quantity, 3> position_of(const RadarCalibration& radar) {
  return {radar.x, radar.y, radar.z};
}

/// Radars stand more or less upright or upside down, whatever the other sensor's axes.
Index vertical_axis(const Calibration& calibration) {
  if (!is_of_a_sensor(calibration)) return 2;
  Vector3 votes(0, 0, 0.5);
  for (const RadarCalibration& radar : calibration.radars) {
    votes += rotation_of(radar).value_or(Matrix3::Zero()).col(2).cwiseAbs();
  }
  Index axis = 2;
  votes.maxCoeff(&axis);
  return axis;
}

std::string hover_of(const RadarCalibration& radar) {
  return fmt::format("{}\nx {}\ny {}\nz {}\nroll {}\npitch {}\nyaw {}", radar.name,
                     describe(radar.x, kMetres), describe(radar.y, kMetres),
                     describe(radar.z, kMetres), describe(radar.roll, kDegrees),
                     describe(radar.pitch, kDegrees), describe(radar.yaw, kDegrees));
}

/// Where a radar without a height is drawn.
double nominal_height(const Calibration& calibration, const RadarCalibration& radar) {
  const auto height = [](const RadarCalibration& one) {
    return one.nominal ? one.nominal->z : kGap;
  };
  const auto reference =
      std::ranges::find(calibration.radars, calibration.reference, &RadarCalibration::name);
  if (is_of_a_sensor(calibration) || reference == calibration.radars.end()) return 0;
  const double z = height(radar) - (calibration.frame == Frame::vehicle ? 0 : height(*reference));
  return std::isnan(z) ? 0 : z;
}

/// A radar without its `right` coordinate is left out; one without `up` is drawn hollow.
Html projection(const std::string& title, const Calibration& calibration, const Palette& palette,
                SignedAxis right, SignedAxis up, double height) {
  const auto interval = [&](const RadarCalibration& radar, SignedAxis along) {
    const double guess = nominal_height(calibration, radar);
    const Estimate estimate =
        position_of(radar)[along.axis].value_or(Estimate{guess, guess, guess});
    Range range;
    range.include(along.sign * estimate.low);
    range.include(along.sign * estimate.high);
    return range;
  };
  std::vector<RadarCalibration> radars = calibration.radars;
  std::erase_if(radars, [&](const auto& radar) { return !position_of(radar)[right.axis]; });
  if (radars.empty()) return {};
  Range x{0, 0};
  Range y{0, 0};
  for (const RadarCalibration& radar : radars) {
    x.include(interval(radar, right).middle());
    y.include(interval(radar, up).middle());
  }
  const double reach = std::max(0.25 * std::max(x.span(), y.span()), 0.1);
  Plot plot(title, {kFullWidth, height},
            {right.label(), {x.low - 1.3 * reach, x.high + 1.3 * reach}},
            {up.label(), {y.low - 1.05 * reach, y.high + 1.05 * reach}});
  plot.make_to_scale();
  if (is_of_a_sensor(calibration)) draw_sensor(plot, calibration, reach);
  // Names stand in a ladder, since radars left and right of one another fall on one spot.
  const double rung = plot.y_range().span() * 16 / (height - 68);
  std::vector<Point> named;
  for (const RadarCalibration& radar : radars) {
    const std::size_t number = palette[radar.name];
    const std::string hover = hover_of(radar);
    const Point at{interval(radar, right).middle(), interval(radar, up).middle()};
    plot.box(interval(radar, right), interval(radar, up), "doubt " + colour_of(number), hover);
    if (const std::optional<Matrix3> rotation = rotation_of(radar)) {
      const Vector3 tip = reach * rotation->col(0);
      plot.line({at, {at.x + right.of(tip), at.y + up.of(tip)}},
                (radar.rotation || radar.pitch ? "" : "dashed ") + colour_of(number), hover);
    }
    plot.marker(at, shape_of(number),
                (position_of(radar)[up.axis] ? "" : "hollow ") + colour_of(number), hover);
    Point place{at.x, at.y + rung};
    const auto collides = [&](const Point& other) {
      return std::abs(other.x - place.x) < 6 * rung && std::abs(other.y - place.y) < 0.9 * rung;
    };
    while (std::ranges::any_of(named, collides)) place.y += rung;
    named.push_back(place);
    plot.label(place, shortened(radar.name, 24), "middle strong");
  }
  return plot.svg();
}

Html velocity_plot(const Diagnostics::Comparison& comparison, std::size_t axis,
                   std::size_t number) {
  constexpr double kLongestStep = 5;  // s; a line over more would draw data that are not there
  Range times;
  Range speeds{0, 0};
  std::vector<Point> measured;
  std::vector<Point> predicted;
  bool is_measured = false;
  const auto& points = comparison.points;
  const double usual_step =
      (points.back().time - points.front().time) / static_cast<double>(points.size());
  for (const Diagnostics::Comparison::Point& point : points) {
    if (!times.empty() && point.time - times.high > std::max(kLongestStep, 3 * usual_step)) {
      measured.push_back({point.time, kGap});
      predicted.push_back({point.time, kGap});
    }
    times.include(point.time);
    speeds.include(point.measured[axis]);
    speeds.include(point.predicted[axis]);
    measured.push_back({point.time, point.measured[axis]});
    predicted.push_back({point.time, point.predicted[axis]});
    is_measured = is_measured || point.measured[axis] != 0;
  }
  if (!is_measured) return html("<div></div>\n");
  Plot plot(fmt::format("{}: v{}", comparison.radar, "xyz"[axis]), {kThirdWidth, 200},
            {"time [s]", times}, {"m/s", speeds.padded(0.5)});
  plot.series(measured, "thick " + colour_of(number));
  plot.series(predicted, "thin ink");
  return plot.svg();
}

}  // namespace

void draw_sensor(Plot& plot, const Calibration& calibration, double reach) {
  const char* name = noun_of(calibration.frame, "sensor of the poses");
  plot.marker({0, 0}, Shape::cross, "hollow ink", name);
  plot.label({0, -reach / 5}, name, "middle faint");
}

bool has_z_up(const Calibration& calibration) { return vertical_axis(calibration) == 2; }

Html plan_in_other_axes(const Calibration& calibration, const Palette& palette) {
  const SignedAxis right{vertical_axis(calibration) == 0 ? 1 : 0};
  return figure(projection("In the sensor's own axes", calibration, palette, right, {2}, 420),
                "To scale, with each radar's boresight. The sensor's z does not point up.");
}

Html side_section(const Calibration& calibration, const Palette& palette) {
  const auto in_space = [](const RadarCalibration& radar) { return radar.rotation || radar.pitch; };
  if (std::ranges::none_of(calibration.radars, in_space)) return {};
  const Index vertical = vertical_axis(calibration);
  // A camera's y points down.
  const SignedAxis up{vertical, vertical == 1 ? -1.0 : 1.0};
  // The rig is seen along its shorter side.
  Vector3 extent = Vector3::Zero();
  for (const RadarCalibration& radar : calibration.radars) {
    for (Index axis = 0; axis < 3; ++axis) {
      extent[axis] += std::abs(position_of(radar)[axis].value_or(Estimate{}).value);
    }
  }
  extent[vertical] = -1;
  SignedAxis ahead;
  if (calibration.frame != Frame::vehicle) extent.maxCoeff(&ahead.axis);
  return section(
      "side", "The rig from the side",
      figure(projection("In " + frame_in_words(calibration), calibration, palette, ahead, up, 300),
             "To scale, with each radar's boresight; one that looks sideways seems short, and a "
             "dashed one has no known pitch. A hollow marker has no known height, and is drawn at "
             "its nominal one, or else at zero."));
}

Html comparison_section(const Evidence& evidence) {
  Html panels;
  for (const Diagnostics::Comparison& comparison : evidence.diagnostics.comparisons) {
    for (std::size_t axis = 0; axis < 3 && !comparison.points.empty(); ++axis) {
      panels += velocity_plot(comparison, axis, evidence.palette[comparison.radar]);
    }
  }
  if (panels.empty()) return {};
  return section(
      "comparison", "Each radar against the other sensor",
      figure(legend(line_key("thick grey", "measured by the radar") +
                    line_key("thin ink", "from the other sensor's motion and the mount")) +
                 grid(3, panels),
             "The radar's velocity in its own frame. With the right mount and clock, the lines lie "
             "on one another. A shift in time points to the clock, and a gap that opens in turns "
             "to the position."));
}

}  // namespace radarcal::io::report
