#include "assess/linearisation.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/elimination.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr Index kLongestStretch = 128;  // steps
// Of each drive. It is a smooth average, so a sample will do.
constexpr std::size_t kObservationsForInduced = 500;

class Lineariser {
 public:
  Lineariser(const Solution& solution, bool with_induced)
      : solution_(solution),
        with_induced_(with_induced),
        instants_(solution.instants()),
        columns_(solution.columns()),
        eliminator_(solution.model, solution.parameters, solution.weights) {
    // A weak prior on every parameter, which keeps the information regular.
    constexpr double kIgnorance = 20;
    result_.priors = prior_equations(solution.model, solution.parameters, columns_).information;
    result_.prior_variance =
        prior_equations(solution.model, solution.parameters, columns_, 2).information;
    const Vector ignorance = Vector::Constant(columns_.count(), 1 / square(kIgnorance));
    result_.priors.add_to_diagonal(ignorance);
    result_.prior_variance.add_to_diagonal(ignorance);
    result_.noise_induced_information = columns_.zero_matrix();
    observations_in_.resize(instants_.clocks.size());
    for (const Instant& instant : instants_.list) observations_in_[instant.drive] += instant.count;
    result_.averaged = !instants_.sampling.scans_of;
    result_.robust = solution.model.robust;
    result_.priors.threads = result_.prior_variance.threads = solution.model.threads;
    for (std::size_t i = 0; i < instants_.observations.size(); ++i) {
      const Channel channel = instants_.observations[i].channel;
      if (!first_trace_.try_emplace(channel, std::ssize(result_.traces)).second) continue;
      // A radar may have elevation in one drive and not in another.
      int rows = 0;
      for (std::size_t k = i; k < instants_.observations.size(); ++k) {
        if (instants_.observations[k].channel != channel) continue;
        rows = std::max(rows, solution.model.factor(k).rows);
      }
      for (int row = 0; row < rows; ++row) result_.traces.emplace_back(channel, row);
    }
  }

  Linearisation run() && {
    for (std::size_t first = 0; first < instants_.list.size();) first = add_run(first);
    return std::move(result_);
  }

 private:
  Index step_of(std::size_t instant, std::size_t first) const {
    return std::lround((instants_.list[instant].time - instants_.list[first].time) / kWindow);
  }

  // Cuts the instants from `first` up to the next long pause into equal stretches.
  std::size_t add_run(std::size_t first) {
    const std::size_t drive = instants_.list[first].drive;
    std::size_t end = first + 1;
    while (end < instants_.list.size() && instants_.list[end].drive == drive &&
           step_of(end, end - 1) < kLongestStretch / 4) {
      ++end;
    }
    const Index steps = step_of(end - 1, first) + 1;
    const Index pieces = (steps + kLongestStretch - 1) / kLongestStretch;
    const Index length = (steps + pieces - 1) / pieces;
    const Index traces = std::ssize(result_.traces);
    const std::vector<Index>& local = columns_.of_drive(drive);
    const std::size_t start = result_.stretches.size();
    for (Index piece = 0; piece < pieces; ++piece) {
      result_.stretches.push_back(
          {drive, instants_.list[first].time + kWindow * static_cast<double>(piece * length), local,
           Matrix::Zero(length, traces), Matrix::Zero(length, traces),
           Matrix::Zero(length * traces, std::ssize(local))});
    }
    Matrix induced = Matrix::Zero(std::ssize(local), std::ssize(local));
    const std::size_t stride = observations_in_[drive] / kObservationsForInduced + 1;
    for (std::size_t j = first; j < end;) {
      const Index step = step_of(j, first);
      std::size_t next = j;
      while (next < end && step_of(next, first) == step) ++next;
      // Several instants in a step are summed, and scaled to the noise of one.
      const double share = 1 / static_cast<double>(next - j);
      for (; j < next; ++j) {
        add_instant(instants_.list[j], share, step % length,
                    result_.stretches[start + step / length]);
        if (with_induced_ && j % stride == 0)
          add_induced(instants_.list[j], share * static_cast<double>(stride), induced);
      }
    }
    result_.noise_induced_information.add_local(drive, mirrored(induced));
    return end;
  }

  void add_instant(const Instant& instant, double share, Index step, Stretch& stretch) {
    eliminator_.solve(instant);
    jacobian_ = eliminator_.projected_jacobian(columns_, eliminator_.twist());
    const double scale = std::sqrt(share);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Index first = first_trace_.at(instants_.observations[instant.first + i].channel);
      const double root = std::sqrt(solution_.weights[instant.first + i]);
      const Vector3 redundancy = eliminator_.redundancy(i).diagonal();
      for (int row = 0; row < solution_.model.factor(instant.first + i).rows; ++row) {
        stretch.jacobian.row((first + row) * stretch.steps() + step) +=
            scale * jacobian_.col(3 * static_cast<Index>(i) + row);
        stretch.residuals(step, first + row) += scale * root * eliminator_.residual(i)[row];
        stretch.redundancy(step, first + row) += share * redundancy[row];
      }
    }
  }

  void add_induced(const Instant& instant, double weight, Matrix& induced) {
    if (induced.size() == 0) return;
    // The Jacobian is linear in the twist, so a few displaced twists give its noise exactly.
    for (Index k = 0; k < 6; ++k) {
      if (eliminator_.spread().col(k).isZero(0)) continue;
      const Twist shifted = eliminator_.twist() + eliminator_.spread().col(k);
      const Matrix change = eliminator_.projected_jacobian(columns_, shifted) - jacobian_;
      add_outer_products(induced, change, weight);
    }
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants_.observations[instant.first + i];
      const Factor& factor = solution_.model.factor(instant.first + i);
      const Index clock = columns_.local_column(factor.parameters.end()[-2]);
      if (!observation.is_radar() || clock < 0) continue;
      const Matrix3& whitening = solution_.model.whitening[instant.first + i];
      const double white_share =
          (whitening * observation.reading.covariance * whitening.transpose()).trace() /
          factor.rows;
      induced(clock, clock) += weight * eliminator_.redundancy(i).trace() *
                               std::min(white_share, 1.0) / (2 * square(kWindow));
    }
  }

  const Solution& solution_;
  bool with_induced_;
  const Instants& instants_;
  Columns columns_;
  Eliminator eliminator_;
  std::map<Channel, Index> first_trace_;
  std::vector<std::size_t> observations_in_;  // each drive
  Matrix jacobian_;
  Linearisation result_;
};

}  // namespace

Linearisation linearise(const Solution& solution, bool with_induced) {
  return Lineariser(solution, with_induced).run();
}

Arrowhead with_information(Arrowhead information, const std::vector<Stretch>& stretches) {
  for (const Stretch& stretch : stretches) {
    information.add_local(stretch.drive, gram_of(stretch.jacobian, information.threads));
  }
  return information;
}

}  // namespace radarcal
