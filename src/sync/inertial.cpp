#include "sync/inertial.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"
#include "sync/signals.hpp"

namespace radarcal {
namespace {

// s. A longer stretch shows slow manoeuvres better, but a gyro's errors grow into the velocity with
// the square of time.
constexpr double kStretch = 6;
constexpr double kGravitySize = 9.81;       // m/s^2
constexpr double kNode = 0.02;              // s between tabulated values
constexpr double kMargin = 0.2;             // s that the table reaches beyond its stretch
constexpr double kLongestStep = 0.15;       // s without a sample that can be integrated across
constexpr double kShortestImuStep = 0.004;  // s: faster samples are averaged

/// The integrals since the start of a stretch, in the IMU's frame at that time.
struct Integrals {
  Matrix3 rotation = Matrix3::Identity();
  Vector3 force = Vector3::Zero();
  Matrix3 rotations = Matrix3::Zero();
  /// The errors of the rotation and of the integrated force, per unit of the gyro's bias and scale.
  Eigen::Matrix<double, 3, 4> turned = Eigen::Matrix<double, 3, 4>::Zero();
  Eigen::Matrix<double, 3, 4> misled = Eigen::Matrix<double, 3, 4>::Zero();

  Eigen::Matrix<double, 3, 9> gained = Eigen::Matrix<double, 3, 9>::Zero();  ///< by each gain

  void advance(const Vector3& rate, const Vector3& specific_force, double seconds) {
    const Matrix3 half = rotation_from_vector(rate * seconds / 2);
    const Matrix3 middle = rotation * half;
    Eigen::Matrix<double, 3, 4> more;
    more << middle * seconds, middle * rate * seconds;
    const Vector3 gain = middle * specific_force * seconds;
    misled += skew(gain) * (turned + more / 2);
    turned += more;
    force += gain;
    rotations += middle * seconds;
    for (Index axis = 0; axis < 3; ++axis)
      gained.middleCols<3>(3 * axis) += specific_force[axis] * seconds * middle;
    rotation = middle * half;
  }

  InertialTerms terms(const InertialState& state, double seconds) const {
    const Vector3 velocity = state.segment<3>(inertial::kFirstVelocity) +
                             seconds * state.segment<3>(inertial::kGravity) + force;
    const Eigen::Matrix<double, 3, 4> by_gyro =
        (misled - skew(velocity) * turned) / (1 + state[inertial::kGyroScale]);
    InertialTerms terms;
    terms << by_gyro.leftCols<3>(), -rotations, by_gyro.col(3), -gained, Matrix3::Identity(),
        seconds * Matrix3::Identity(), velocity;
    terms.col(inertial::kCount) -= terms.leftCols<inertial::kCount>() * state;
    return rotation.transpose() * terms;
  }
};

std::vector<Integrals> integrate(const ImuSignals& imu, double start, std::size_t nodes,
                                 const InertialState& state) {
  const std::vector<Sample>& rates = imu.gyro.samples();
  const std::vector<Vector3>& forces = *imu.forces;
  auto next = static_cast<std::size_t>(std::ranges::upper_bound(rates, start, {}, &Sample::time) -
                                       rates.begin());
  const Matrix3 ungain =
      Matrix3::Identity() - Matrix3(state.data() + inertial::kAccelerometerGains);
  std::vector<Integrals> table(1);
  double time = start;
  for (Integrals now; table.size() < nodes;) {
    next = std::clamp<std::size_t>(next, 1, rates.size() - 1);
    const double node = start + kNode * static_cast<double>(table.size());
    const double end = next + 1 < rates.size() ? std::min(node, rates[next].time) : node;
    const double share =
        ((time + end) / 2 - rates[next - 1].time) / (rates[next].time - rates[next - 1].time);
    const auto read = [&](const Vector3& before, const Vector3& after, Index bias) -> Vector3 {
      return (1 - share) * before + share * after - state.segment<3>(bias);
    };
    now.advance(read(rates[next - 1].value, rates[next].value, inertial::kGyroBias) /
                    (1 + state[inertial::kGyroScale]),
                ungain * read(forces[next - 1], forces[next], inertial::kAccelerometerBias),
                end - time);
    time = end;
    if (end == node) table.push_back(now);
    if (end >= rates[next].time) ++next;
  }
  return table;
}

// The variance of the rate of turn and of the force: a turn of 1 rad/s counts as much as 1 g.
double excitation(const ImuSignals& imu, double from, double to) {
  Vector6 sum = Vector6::Zero();
  double power = 0;
  double count = 0;
  for (double time = from; time < to; time += kWindow, ++count) {
    Vector6 both;
    both << imu.gyro.read(time, kWindow).value_or(Reading{}).value,
        imu.accelerometer.read(time, kWindow).value_or(Reading{}).value / kGravitySize;
    sum += both;
    power += both.squaredNorm();
  }
  return power - sum.squaredNorm() / count;
}

// (unit s)^2 / s: the density of the random walk that integrating a signal gives. Vibration that
// the samples do not resolve, and the steps across lost ones, show in their third differences.
template <typename ValueAt>
double random_walk_of(const ValueAt& value, const Series& stamps, const InertialStretch& stretch) {
  const std::vector<Sample>& all = stamps.samples();
  double sum = 0;
  for (auto i = std::ranges::lower_bound(all, stretch.from(), {}, &Sample::time) - all.begin();
       i + 3 < std::ssize(all) && all[i].time < stretch.to(); ++i) {
    const Vector3 difference = value(i + 3) - 3 * (value(i + 2) - value(i + 1)) - value(i);
    sum += difference.squaredNorm() / (3 * 20) * square(all[i + 1].time - all[i].time);
  }
  return sum / (stretch.to() - stretch.from());
}

// (m/s)^2 that the random walks leave within a stretch, once its v and g are fitted.
double reckoning_variance(const ImuSignals& imu, const InertialStretch& stretch) {
  constexpr double kWander = 0.003;  // m/s, from a MEMS IMU's biases
  const double length = stretch.to() - stretch.from();
  const auto force = [&](Index i) { return (*imu.forces)[i]; };
  const auto rate = [&](Index i) { return imu.gyro.samples()[i].value; };
  return square(kWander) + random_walk_of(force, imu.gyro, stretch) * length / 15 +
         random_walk_of(rate, imu.gyro, stretch) * square(kGravitySize * length) * length / 420;
}

}  // namespace

Vector3 velocity_of(const InertialTerms& terms, const InertialState& state) {
  return terms.leftCols<inertial::kCount>() * state + terms.col(inertial::kCount);
}

ImuSignals imu_signals(const std::vector<ImuSample>& samples, double origin) {
  const auto is_usable = [](const ImuSample& one) {
    constexpr double kLargestValue = 1e3;
    return std::isfinite(one.time) && Vector3(one.wx, one.wy, one.wz).norm() < kLargestValue &&
           Vector3(one.ax, one.ay, one.az).norm() < kLargestValue;
  };
  // Indices, since a copy of an hour's samples is large.
  std::vector<std::uint32_t> order;
  for (std::uint32_t i = 0; i < samples.size(); ++i) {
    if (is_usable(samples[i])) order.push_back(i);
  }
  const auto time_of = [&](std::uint32_t i) { return samples[i].time; };
  if (!std::ranges::is_sorted(order, {}, time_of)) std::ranges::stable_sort(order, {}, time_of);
  std::vector<Sample> rates;
  std::vector<Vector3> forces;
  rates.reserve(order.size());
  forces.reserve(order.size());
  Thinner mean_forces;
  for (auto i = order.begin(); i != order.end();) {
    Sample rate;
    Vector3 force = Vector3::Zero();
    double count = 0;
    for (const double first = time_of(*i);
         i != order.end() && time_of(*i) - first < kShortestImuStep; ++i) {
      const ImuSample& one = samples[*i];
      ++count;
      rate.time += (one.time - origin - rate.time) / count;
      rate.value += (Vector3(one.wx, one.wy, one.wz) - rate.value) / count;
      force += (Vector3(one.ax, one.ay, one.az) - force) / count;
    }
    rates.push_back(rate);
    forces.push_back(force);
    mean_forces.add({rate.time, force});
  }
  return {series_of(std::move(rates), 3),
          std::make_shared<const std::vector<Vector3>>(std::move(forces)),
          Series(mean_forces.take())};
}

Vector3 mean_force(const ImuSignals& imu) {
  Vector3 sum = Vector3::Zero();
  for (const Sample& sample : imu.accelerometer.samples()) sum += sample.value;
  return sum / std::max(1.0, static_cast<double>(imu.accelerometer.samples().size()));
}

InertialStretch::InertialStretch(const ImuSignals& imu, double from, double to, InertialState state)
    : from_(from), to_(to), state_(std::move(state)) {
  // The discrete kernel and the interpolation between nodes together blur as the instants' does.
  const auto reach = static_cast<std::size_t>(std::lround(kWindow / kNode));
  const auto count = static_cast<std::size_t>((to - from + 2 * kMargin) / kNode) + 1;
  const std::vector<Integrals> table =
      integrate(imu, from - kMargin - kWindow, count + 2 * reach, state_);
  if (state_.segment<3>(inertial::kGravity).isZero(0)) {
    state_.segment<3>(inertial::kGravity) =
        -table.back().force / (kNode * static_cast<double>(table.size() - 1));
  }
  std::vector<InertialTerms> sharp;
  sharp.reserve(table.size());
  for (const Integrals& one : table)
    sharp.push_back(one.terms(state_, kNode * static_cast<double>(sharp.size())));
  std::vector<InertialTerms> nodes(count, InertialTerms::Zero());
  for (std::size_t k = 1; k < 2 * reach; ++k) {
    const double weight =
        static_cast<double>(std::min(k, 2 * reach - k)) / static_cast<double>(reach * reach);
    for (std::size_t node = 0; node < count; ++node) nodes[node] += weight * sharp[node + k];
  }
  nodes_ = std::make_shared<const std::vector<InertialTerms>>(std::move(nodes));
}

std::size_t InertialStretch::node_before(double time) const {
  return static_cast<std::size_t>(
      std::clamp((time - from_ + kMargin) / kNode, 0.0, static_cast<double>(nodes_->size() - 2)));
}

InertialTerms InertialStretch::at(double time) const {
  const std::size_t node = node_before(time);
  return (*nodes_)[node] +
         (time - from_ + kMargin - kNode * static_cast<double>(node)) * rate_at(time);
}

InertialTerms InertialStretch::rate_at(double time) const {
  const std::size_t node = node_before(time);
  return ((*nodes_)[node + 1] - (*nodes_)[node]) / kNode;
}

std::vector<InertialStretch> choose_stretches(const ImuSignals& imu, std::size_t most,
                                              const std::function<bool(double)>& useful) {
  struct Span {
    double from = 0;
    double to = 0;
    double excitation = 0;
  };
  std::vector<Span> spans;
  const std::vector<Sample>& samples = imu.gyro.samples();
  for (std::size_t first = 0, last = 0; first < samples.size(); first = ++last) {
    while (last + 1 < samples.size() && samples[last + 1].time - samples[last].time < kLongestStep)
      ++last;
    const double start = samples[first].time + kWindow + kMargin;
    const double length = samples[last].time - kWindow - kMargin - start;
    const auto count = static_cast<int>(std::lround(length / kStretch));
    for (int k = 0; k < count; ++k) {
      const double from = start + k * length / count;
      const double to = start + (k + 1) * length / count;
      if (useful(from + kWindow) || useful((from + to) / 2) || useful(to - kWindow))
        spans.push_back({from, to, excitation(imu, from, to)});
    }
  }
  std::ranges::stable_sort(spans, std::greater(), &Span::excitation);
  spans.resize(std::min(spans.size(), most));
  std::ranges::sort(spans, {}, &Span::from);
  std::vector<InertialStretch> stretches;
  stretches.reserve(spans.size());
  for (const Span& span : spans)
    stretches.emplace_back(imu, span.from, span.to, InertialState::Zero());
  return stretches;
}

std::size_t stretch_at(const std::vector<InertialStretch>& stretches, double time) {
  const auto after =
      std::upper_bound(stretches.begin() + 1, stretches.end(), time,
                       [](double t, const InertialStretch& one) { return t < one.from(); });
  return static_cast<std::size_t>(after - stretches.begin()) - 1;
}

double gap_that_prevents_reckoning(const ImuSignals& imu) {
  const std::vector<Sample>& samples = imu.gyro.samples();
  double longest = 0;
  for (std::size_t i = 1; i < samples.size(); ++i)
    longest = std::max(longest, samples[i].time - samples[i - 1].time);
  const bool is_long =
      !samples.empty() && samples.back().time - samples.front().time > 2 * kStretch;
  return is_long && choose_stretches(imu, 1, [](double /*time*/) { return true; }).empty() ? longest
                                                                                           : 0;
}

Series reckoning_noise(const ImuSignals& imu, const std::vector<InertialStretch>& stretches) {
  constexpr double kStep = 0.1;  // s
  std::vector<Sample> samples;
  for (const InertialStretch& stretch : stretches) {
    const Matrix3 covariance =
        reckoning_variance(imu, stretch) * 3 * kWindow / (2 * kStep) * Matrix3::Identity();
    for (double tick = std::floor((stretch.from() - kWindow) / kStep);
         (tick - 1) * kStep < stretch.to() + kWindow; ++tick) {
      if (samples.empty() || tick * kStep > samples.back().time)
        samples.push_back({tick * kStep, Vector3::Zero(), covariance});
    }
  }
  return Series(std::move(samples));
}

}  // namespace radarcal
