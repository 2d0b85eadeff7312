#include "assess/segments.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kLongestSegment = 128;   // steps
constexpr std::size_t kInstantsForFake = 150;  // it is a smooth average, so a sample will do

// The columns of the Cholesky factor.
Matrix3 square_root(Matrix3 rest) {
  Matrix3 columns{};
  for (int k = 0; k < 3; ++k) {
    if (rest[k][k] <= 0) continue;
    for (int i = k; i < 3; ++i) columns[k][i] = rest[k][i] / std::sqrt(rest[k][k]);
    for (int i = k; i < 3; ++i) {
      for (int j = k; j < 3; ++j) rest[i][j] -= columns[k][i] * columns[k][j];
    }
  }
  return columns;
}

class Cutter {
 public:
  Cutter(const Solution& solution, const Columns& columns)
      : solution_(solution),
        instants_(solution.model.instants),
        columns_(columns),
        eliminator_(solution.model, solution.parameters, solution.weights),
        channel_(instants_.radars + static_cast<std::size_t>(Source::no_side_slip) + 1) {
    segments_.fake_information.resize(columns.count() * columns.count());
    for (const Observation& observation : instants_.observations) {
      std::optional<std::size_t>& channel = channel_[group_of(observation)];
      if (channel) continue;
      channel = segments_.channels;
      segments_.channels += row_count(observation.source);
    }
  }

  Segments cut() && {
    for (std::size_t first = 0; first < instants_.list.size();) first = add_run(first);
    return std::move(segments_);
  }

 private:
  std::size_t group_of(const Observation& observation) const {
    return observation.source == Source::radar
               ? observation.radar
               : instants_.radars + static_cast<std::size_t>(observation.source);
  }

  std::size_t step_of(std::size_t instant, std::size_t first) const {
    return static_cast<std::size_t>(
        std::lround((instants_.list[instant].time - instants_.list[first].time) / kWindow));
  }

  // Cuts the instants from `first` up to the next long pause into equal segments.
  std::size_t add_run(std::size_t first) {
    const std::size_t drive = instants_.list[first].drive;
    std::size_t end = first + 1;
    while (end < instants_.list.size() && instants_.list[end].drive == drive &&
           step_of(end, end - 1) < kLongestSegment / 4) {
      ++end;
    }
    const std::size_t steps = step_of(end - 1, first) + 1;
    const std::size_t pieces = (steps + kLongestSegment - 1) / kLongestSegment;
    const std::size_t length = (steps + pieces - 1) / pieces;
    const std::size_t width = segments_.channels * (columns_.local_count(drive) + 1);
    const std::size_t start = segments_.list.size();
    segments_.list.resize(start + pieces, {drive, length, std::vector<double>(length * width),
                                           std::vector<double>(length)});
    const std::size_t stride = instants_.list.size() / kInstantsForFake + 1;
    for (std::size_t j = first; j < end;) {
      const std::size_t step = step_of(j, first);
      std::size_t next = j;
      while (next < end && step_of(next, first) == step) ++next;
      // Several instants in a step are summed, and scaled to the noise of one.
      const double share = 1 / static_cast<double>(next - j);
      for (; j < next; ++j) {
        add_instant(instants_.list[j], share, step % length, segments_.list[start + step / length]);
        if (j % stride == 0) add_fake(instants_.list[j], share * static_cast<double>(stride));
      }
    }
    return end;
  }

  void add_instant(const Instant& instant, double share, std::size_t step, Segment& segment) {
    eliminator_.solve(instant);
    eliminator_.projected_jacobian(columns_, eliminator_.state(), jacobian_);
    const std::size_t count = columns_.local_count(instant.drive);
    const double scale = std::sqrt(share);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants_.observations[instant.first + i];
      double* row =
          &segment.rows[channel_[group_of(observation)].value_or(0) * (count + 1) * segment.steps +
                        step];
      const auto put = [&](std::size_t local, Vec2 value) {
        row[local * segment.steps] += scale * value.real();
        if (row_count(observation.source) == 2)
          row[(count + 1 + local) * segment.steps] += scale * value.imag();
      };
      for (std::size_t local = 0; local < count; ++local) put(local, jacobian_[i * count + local]);
      put(count, eliminator_.residual(i) * std::sqrt(solution_.weights[instant.first + i]));
      segment.redundancy[step] += share * eliminator_.redundancy(i);
    }
  }

  void add_fake(const Instant& instant, double weight) {
    const std::size_t count = columns_.local_count(instant.drive);
    const auto entry = [&](std::size_t a, std::size_t b) -> double& {
      return segments_.fake_information[columns_.to_column(a, instant.drive) * columns_.count() +
                                        columns_.to_column(b, instant.drive)];
    };
    // The Jacobian is linear in the state, so three displaced states give its noise exactly.
    for (State shifted : square_root(eliminator_.covariance())) {
      for (int a = 0; a < 3; ++a) shifted[a] += eliminator_.state()[a];
      eliminator_.projected_jacobian(columns_, shifted, change_);
      for (std::size_t k = 0; k < jacobian_.size(); ++k) change_[k] -= jacobian_[k];
      for (std::size_t a = 0; a < count; ++a) {
        for (std::size_t b = 0; b <= a; ++b) {
          double sum = 0;
          for (std::size_t row = 0; row < change_.size(); row += count)
            sum += dot(change_[row + a], change_[row + b]);
          entry(b, a) = entry(a, b) += weight * sum;
        }
      }
    }
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants_.observations[instant.first + i];
      const int clock =
          columns_.local_column(blocks_of(solution_.parameters, instant, observation)[1].start);
      if (observation.source != Source::radar || clock < 0) continue;
      const double white_share =
          observation.reading.covariance.mean_variance() *
          square(solution_.model.whitening[instant.first + i].mean_variance());
      entry(clock, clock) +=
          weight * eliminator_.redundancy(i) * std::min(white_share, 1.0) / (2 * square(kWindow));
    }
  }

  const Solution& solution_;
  const Instants& instants_;
  const Columns& columns_;
  Eliminator eliminator_;
  std::vector<std::optional<std::size_t>> channel_;  // each source's first
  std::vector<Vec2> jacobian_;
  std::vector<Vec2> change_;
  Segments segments_;
};

}  // namespace

Segments cut_into_segments(const Solution& solution, const Columns& columns) {
  return Cutter(solution, columns).cut();
}

}  // namespace radarcal
