#include "refine/model.hpp"

#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr double kDopplerNoise = 0.04;  // m/s
constexpr double kSpeedNoise = 0.003;   // as a share of the Doppler

Eigen::Vector4d legendre(double x) {
  const double xx = x * x;
  return {x, (3 * xx - 1) / 2, x * (5 * xx - 3) / 2, (xx * (35 * xx - 30) + 3) / 8};
}

Eigen::RowVector2d row(Point point) { return {point.real(), point.imag()}; }

// One at 2 m, and about zero over the usual ranges.
double nearness(double range) { return 10 / (range + 5) - 0.4; }

}  // namespace

LinearDetection linearise(const AveragedDetection& detection, const Path& path, const Terms& terms,
                          double half_view) {
  using namespace term;
  const PathPoint pose = path.at(detection.time + terms[kClock]);
  const double turning = pose.yaw_rate;
  const Point mount(terms[kX], terms[kY]);
  const double bend = terms.segment<4>(kAzimuth).dot(legendre(detection.azimuth / half_view));
  const Point measured_ray = pose.forward * direction(terms[kYaw] + detection.azimuth + bend);
  const double slant = -0.5 / detection.range;
  const double range = detection.range + terms[kRangeBias] + terms[kSlant] * slant +
                       terms[kCoupling] * detection.doppler;

  const Point arm = pose.forward * (mount + Point(terms[kLeverX], terms[kLeverY]));
  const Point acceleration =
      pose.acceleration + Point(-square(turning), pose.yaw_acceleration) * arm;
  const Point velocity = pose.velocity + turning * left_of(arm);
  // The acceleration in the turning frame of the radar.
  const Point change = acceleration - turning * left_of(velocity);
  const double scale = 1 + terms[kScale] + terms[kNearScale] * nearness(detection.range);
  const double swing = square(turning) * detection.range;

  LinearDetection linear;
  LinearPlace& place = linear.place;
  LinearDoppler& doppler = linear.doppler;
  place.value = row(pose.place(mount) + range * measured_ray);
  place.first_knot = 3 * static_cast<Index>(pose.first_knot);
  const double sweep = dot(left_of(measured_ray), velocity);
  doppler.residual = detection.doppler +
                     dot(measured_ray, scale * velocity + terms[kLag] * change) + terms[kBias] +
                     terms[kTurnLag] * swing + terms[kPassingLag] * square(sweep) / detection.range;
  doppler.variance = square(kDopplerNoise) + square(kSpeedNoise * detection.doppler) +
                     square(kAzimuthNoise * sweep);

  // Errors in variables: derivatives at the measured azimuth would share its noise with the
  // residuals, and shrink every scale. They are taken where it and the Doppler agree.
  const double nudge = -square(kAzimuthNoise) * sweep * doppler.residual /
                       (doppler.variance + square(doppler.residual) / 16);
  const Point ray = measured_ray * Point(1 - square(nudge) / 2, nudge);
  const Eigen::Vector4d curve = legendre((detection.azimuth + nudge) / half_view);
  const Point sideways = range * left_of(ray);
  const Point by_heading = left_of(pose.forward * mount) + sideways;
  place.ray = row(ray);
  place.by_terms.row(kX) = row(pose.forward);
  place.by_terms.row(kY) = row(left_of(pose.forward));
  place.by_terms.row(kYaw) = row(sideways);
  place.by_terms.row(kClock) = row(pose.velocity + turning * by_heading);
  place.by_terms.row(kRangeBias) = row(ray);
  place.by_terms.row(kCoupling) = row(detection.doppler * ray);
  place.by_terms.row(kSlant) = row(slant * ray);
  place.by_terms.middleRows<4>(kAzimuth) = curve * row(sideways);

  // Products of the lags with other corrections are neglected.
  const Point scaled = scale * ray;
  const double across = dot(left_of(scaled), velocity);
  Terms& by = doppler.by_terms;
  by[kX] = by[kLeverX] = turning * dot(scaled, left_of(pose.forward));
  by[kY] = by[kLeverY] = -turning * dot(scaled, pose.forward);
  by[kYaw] = across;
  by[kClock] = dot(scaled, change);
  by[kRangeBias] = by[kCoupling] = by[kSlant] = 0;
  by.segment<4>(kAzimuth) = across * curve;
  by[kScale] = dot(ray, velocity);
  by[kNearScale] = by[kScale] * nearness(detection.range);
  by[kBias] = 1;
  by[kLag] = dot(ray, change);
  by[kTurnLag] = swing;
  by[kPassingLag] = square(dot(left_of(ray), velocity)) / detection.range;

  for (std::size_t i = 0; i < 4; ++i) {
    const double weight = pose.weights[i];
    const double rate = pose.rate_weights[i];
    const auto knot = 3 * static_cast<Index>(i);
    place.by_path.middleRows<3>(knot) << weight, 0, 0, weight, weight * row(by_heading);
    doppler.by_path.segment<3>(knot) << rate * scaled.real(), rate * scaled.imag(),
        weight * dot(left_of(scaled), pose.velocity) + rate * dot(scaled, left_of(arm));
  }
  return linear;
}

}  // namespace radarcal::refine
