// Single checks of one rig -> its history.
#include "check/history.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "assess/posterior.hpp"
#include "check/reframe.hpp"
#include "check/trends.hpp"
#include "explain/check.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/rotation.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

/// The random covariance of these radars' yaws. Empty unless the posterior has them all.
std::optional<Matrix> random_yaw_covariance(const Posterior& posterior,
                                            const std::vector<const RadarCheck*>& radars) {
  const Index size = 6 * std::ssize(posterior.mounts);
  Matrix slopes = Matrix::Zero(std::ssize(radars), size);
  for (Index k = 0; k < slopes.rows(); ++k) {
    const auto mount = std::ranges::find(posterior.mounts, radars[k]->name, &Mount::name);
    if (mount == posterior.mounts.end()) return std::nullopt;
    // In a camera's frame, a change of yaw is about the radar's own z.
    const Vector3 own = rotation_from_rpy({mount->roll, mount->pitch, mount->yaw}).col(2);
    slopes.block<1, 3>(k, 6 * (mount - posterior.mounts.begin()) + 3) =
        std::abs(own.z()) > std::cos(kPi / 4) ? Vector3::UnitZ() : own;
  }
  const Eigen::Map<const Matrix> random(posterior.random.data(), size, size);
  return between(slopes, random.array().isNaN().select(0, random));
}

/// Whether its yaws are measured against the vehicle or a sensor, and not against one another.
bool has_absolute_yaws(const Check& check, Index count) {
  return check.rig && check.rig->yaw_change &&
         (is_of_a_sensor(check.calibration) ||
          (check.calibration.frame == Frame::vehicle && count <= 2));
}

YawSample yaw_sample(const Check& check, const std::vector<RadarCheck>& all) {
  // rad: keeps the covariance of exact mounts, and that of a reference, from being singular.
  constexpr double kFinestYaw = radians(0.001);
  const Index size = std::ssize(all);
  YawSample sample{check.history.back().start_time.value_or(0), Vector::Zero(size),
                   Matrix::Zero(size, size)};
  std::vector<const RadarCheck*> radars;
  std::vector<Index> rows;
  std::vector<double> variances;
  for (const RadarCheck& radar : check.radars) {
    const auto row = std::ranges::find(all, radar.name, &RadarCheck::name);
    if (row == all.end() || !radar.yaw_change) continue;
    radars.push_back(&radar);
    rows.push_back(row - all.begin());
    variances.push_back(square(sigma_of(*radar.yaw_change)));
    sample.yaws[rows.back()] = radar.yaw_change->value;
  }
  const Index count = std::ssize(rows);
  const bool is_absolute = has_absolute_yaws(check, count);
  if (count < (is_absolute ? 1 : 2)) return sample;
  // A result without a covariance has only its whole intervals.
  Matrix covariance = random_yaw_covariance(check.calibration.posterior, radars)
                          .value_or(Eigen::Map<Vector>(variances.data(), count).asDiagonal());
  covariance.diagonal().array() += square(kFinestYaw);
  Matrix information = inverse_of(covariance);
  if (!is_absolute) {
    // The Schur complement of the turn that all share, which is a nuisance parameter.
    const Vector common = information.rowwise().sum();
    information -= common.lazyProduct(common.transpose()) / common.sum();
  }
  if (information.allFinite()) sample.information(rows, rows) = information;
  return sample;
}

}  // namespace

Timeline timeline_of(const std::vector<std::optional<double>>& starts) {
  constexpr double kShortestDrive = 5;  // s
  Timeline given{std::vector<std::size_t>(starts.size())};
  std::iota(given.order.begin(), given.order.end(), 0);
  if (std::ranges::count(starts, std::optional<double>()) > 0) return given;
  const auto start = [&](std::size_t drive) { return starts[drive].value_or(0); };
  Timeline sorted{given.order, true};
  std::ranges::stable_sort(sorted.order, {}, start);
  const auto restarts = [&](std::size_t one, std::size_t next) {
    return !is_a_date(start(one)) && start(next) - start(one) < kShortestDrive;
  };
  return std::ranges::adjacent_find(sorted.order, restarts) == sorted.order.end() ? sorted : given;
}

Check over_time(std::vector<Check> checks) {
  std::vector<std::optional<double>> starts;
  for (const Check& one : checks) {
    validate_single(one);
    starts.push_back(one.history.back().start_time);
  }
  if (checks.empty()) validate_single({});
  if (checks.size() == 1) return std::move(checks.front());

  const Timeline timeline = timeline_of(starts);
  Check& newest = checks[timeline.order.back()];
  std::vector<YawSample> samples;
  std::vector<HistoryEntry> history;
  for (const std::size_t drive : timeline.order) {
    samples.push_back(yaw_sample(checks[drive], newest.radars));
    history.push_back(std::move(checks[drive].history.back()));
  }
  newest.history = std::move(history);
  const auto reference =
      std::ranges::find(newest.radars, newest.calibration.reference, &RadarCheck::name);
  const std::vector<Trend> trends = find_trends(samples, reference - newest.radars.begin(),
                                                timeline.is_by_stamps && is_dated(newest.history));
  for (std::size_t k = 0; k < trends.size(); ++k) {
    newest.radars[k].step = trends[k].step;
    newest.radars[k].creep = trends[k].creep;
  }
  const Order order = !timeline.is_by_stamps                   ? Order::undated
                      : std::ranges::is_sorted(timeline.order) ? Order::as_given
                                                               : Order::changed;
  for (std::string& sentence : advice_on_history(newest, order))
    newest.advice.push_back(std::move(sentence));
  return std::move(newest);
}

}  // namespace radarcal
