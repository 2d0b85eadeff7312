#include "start/placements.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <tuple>
#include <utility>

#include "start/pair.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kFewestInstants = 4;

using Complex = std::complex<double>;
constexpr Complex kQuarterTurn(0, 1);

Complex as_complex(const Vector2& v) { return {v.x(), v.y()}; }

struct Row {
  Complex velocity;  // the anchor's
  double turn = 0;
  Complex measured;
};

// Returns c, c t and the robust misfit.
std::tuple<Complex, Complex, double> regress(const std::vector<Row>& rows, double expected_length) {
  Complex gain;
  Complex lever;
  double misfit = 0;
  const auto miss = [&](const Row& row) {
    return row.measured - gain * row.velocity - row.turn * kQuarterTurn * lever;
  };
  for (int round = 0; round < 4; ++round) {
    double vv = 1e-12;
    double zz = 1e-12 + square(misfit / expected_length);
    Complex vz;
    Complex vh;
    Complex zh;
    for (const Row& row : rows) {
      const double weight = round == 0 ? 1 : 1 / (1 + std::norm(miss(row)) / square(5 * misfit));
      const Complex z(0, row.turn);
      vv += weight * std::norm(row.velocity);
      zz += weight * square(row.turn);
      vz += weight * std::conj(row.velocity) * z;
      vh += weight * std::conj(row.velocity) * row.measured;
      zh += weight * std::conj(z) * row.measured;
    }
    const double determinant = vv * zz * (1 + 1e-12) - std::norm(vz);
    gain = (zz * vh - vz * zh) / determinant;
    lever = (vv * zh - std::conj(vz) * vh) / determinant;
    std::vector<double> sizes;
    for (std::size_t i = 0; i < rows.size(); i += rows.size() / 200 + 1) {
      sizes.push_back(std::sqrt(std::norm(miss(rows[i]))));
    }
    misfit = median(std::move(sizes)) + 1e-9;
  }
  return {gain, lever, misfit};
}

// The RMS of the misses, with the few largest cut down: a mirror shows only in the turns.
double capped_misfit(const std::vector<Row>& rows, Complex gain, Complex lever) {
  std::vector<double> sizes;
  sizes.reserve(rows.size());
  for (const Row& row : rows) {
    sizes.push_back(
        std::norm(row.measured - gain * row.velocity - row.turn * kQuarterTurn * lever));
  }
  return std::sqrt(capped_sum(sizes, quantile(sizes, 0.95)) / static_cast<double>(rows.size()));
}

Placement place(std::vector<Row> rows, double expected_length) {
  const auto [gain, lever, misfit] = regress(rows, expected_length);
  const Complex position = std::abs(gain) > 1e-9 ? lever / gain : Complex();
  Placement placement{-std::arg(gain),
                      {position.real(), position.imag()},
                      std::abs(gain),
                      capped_misfit(rows, gain, lever)};
  for (Row& row : rows) row.measured = std::conj(row.measured);
  const auto [mirrored_gain, mirrored_lever, unused] = regress(rows, expected_length);
  placement.mirrored_misfit = capped_misfit(rows, mirrored_gain, mirrored_lever);
  return placement;
}

}  // namespace

TurnValues measured_turns(const Instants& instants) {
  TurnValues turns(instants.list.size());
  for (std::size_t j = 0; j < turns.size(); ++j) {
    for (const Channel channel : kYawRates) {
      if (const Reading* reading = instants.find(instants.list[j], channel)) {
        turns[j] = reading->value.x();
      }
    }
  }
  return turns;
}

Placements regress_on_turns(const Instants& instants, std::size_t anchor, const TurnValues& turns,
                            double expected_length) {
  Placements placements(instants.radars);
  std::vector<std::optional<Complex>> velocities(instants.list.size());
  const auto adopt = [&](std::size_t radar, const Placement& placement) {
    placements[radar] = placement;
    const Complex to_anchor = std::polar(1 / std::max(placement.speed_factor, 1e-3), placement.yaw);
    for (std::size_t j = 0; j < velocities.size(); ++j) {
      if (velocities[j] || !turns[j]) continue;
      if (const Reading* reading = instants.velocity(instants.list[j], radar)) {
        velocities[j] = to_anchor * as_complex(reading->xy()) -
                        *turns[j] * as_complex(left_of(placement.position));
      }
    }
  };
  adopt(anchor, {});
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t radar = 0; radar < instants.radars; ++radar) {
      if (placements[radar]) continue;
      std::vector<Row> rows;
      for (std::size_t j = 0; j < velocities.size(); ++j) {
        const Reading* reading = instants.velocity(instants.list[j], radar);
        if (reading != nullptr && velocities[j]) {
          rows.push_back({*velocities[j], *turns[j], as_complex(reading->xy())});
        }
      }
      if (rows.size() < kFewestInstants) continue;
      adopt(radar, place(std::move(rows), expected_length));
      grew = true;
    }
  }
  return placements;
}

Placements median_placements(const Instants& instants, std::size_t anchor,
                             const TurnValues& turns) {
  Placements placements(instants.radars);
  placements[anchor] = Placement{};
  for (std::size_t radar = 0; radar < instants.radars; ++radar) {
    if (radar == anchor) continue;
    const std::vector<VelocityPair> pairs = velocity_pairs(instants, anchor, radar);
    if (pairs.size() < kFewestInstants) continue;
    const PairMount mount = median_start(pairs);
    double product = 0;
    double power = 1e-12;
    for (std::size_t i = 0; i < pairs.size(); i += pairs.size() / 400 + 1) {
      const double value = turns[pairs[i].instant].value_or(0);
      product += value * turning(pairs[i], mount);
      power += value * value;
    }
    placements[radar] = Placement{mount.yaw, product / power * unit_vector(mount.axis)};
  }
  return placements;
}

}  // namespace radarcal
