#include "assess/uncertainty.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "assess/hidden_doubts.hpp"
#include "assess/spectrum.hpp"
#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

using Eigen::Index;
using Matrix = Eigen::MatrixXd;

constexpr Index kLongestSegment = 128;  // steps; errors further apart are taken as independent
constexpr Index kFrequencies = 40;
constexpr double kMostlyNoise = 0.4;  // the share of a direction's information that may be fake
constexpr double kNormal975 = 1.959964;

// The rows of a stretch of one drive, gathered by time step and by channel (one row of one source).
struct Segment {
  std::size_t drive = 0;
  Matrix rows;  // a step per row; per channel, the Jacobian's local columns, then the residual
  Eigen::VectorXd redundancy;  // per step
};

class Linearisation {
 public:
  Linearisation(const Solution& solution, const Columns& columns)
      : solution_(solution),
        instants_(solution.model.instants),
        columns_(columns),
        eliminator_(solution.model, solution.parameters, solution.weights),
        fake(Matrix::Zero(size(), size())),
        channel_(instants_.radars + 5, -1) {
    for (const Observation& observation : instants_.observations) {
      Index& channel = channel_[group_of(observation)];
      if (channel >= 0) continue;
      channel = channels;
      channels += row_count(observation.source);
    }
    for (std::size_t first = 0; first < instants_.list.size();) first = add_run(first);
  }

  Index size() const { return static_cast<Index>(columns_.count()); }
  Index local_size(std::size_t drive) const {
    return static_cast<Index>(columns_.local_count(drive));
  }
  Index column(Index local, std::size_t drive) const {
    return static_cast<Index>(columns_.to_column(static_cast<std::size_t>(local), drive));
  }
  void add_local(const Matrix& local, std::size_t drive, Matrix& whole) const {
    for (Index a = 0; a < local.rows(); ++a) {
      for (Index b = 0; b < local.cols(); ++b)
        whole(column(a, drive), column(b, drive)) += local(a, b);
    }
  }
  Matrix local_part(const Matrix& whole, std::size_t drive) const {
    Matrix local(local_size(drive), local_size(drive));
    for (Index a = 0; a < local.rows(); ++a) {
      for (Index b = 0; b < local.cols(); ++b)
        local(a, b) = whole(column(a, drive), column(b, drive));
    }
    return local;
  }

 private:
  std::size_t group_of(const Observation& observation) const {
    return observation.source == Source::radar
               ? observation.radar
               : instants_.radars + static_cast<std::size_t>(observation.source);
  }
  Index step_of(std::size_t instant, std::size_t first) const {
    return std::lround((instants_.list[instant].time - instants_.list[first].time) / kWindow);
  }

  // Cuts the instants from `first` up to the next long pause into equal segments.
  std::size_t add_run(std::size_t first) {
    std::size_t end = first + 1;
    while (end < instants_.list.size() &&
           instants_.list[end].drive == instants_.list[first].drive &&
           step_of(end, end - 1) < kLongestSegment / 2) {
      ++end;
    }
    const Index steps = step_of(end - 1, first) + 1;
    const Index pieces = (steps + kLongestSegment - 1) / kLongestSegment;
    const Index length = (steps + pieces - 1) / pieces;
    const std::size_t drive = instants_.list[first].drive;
    const Index width = local_size(drive) + 1;
    const std::size_t start = segments.size();
    segments.resize(start + static_cast<std::size_t>(pieces),
                    {drive, Matrix::Zero(length, channels * width), Eigen::VectorXd::Zero(length)});
    Matrix local_fake = Matrix::Zero(width - 1, width - 1);
    const std::size_t stride = instants_.list.size() / 200 + 1;
    for (std::size_t j = first; j < end;) {
      const Index step = step_of(j, first);
      std::size_t next = j;
      while (next < end && step_of(next, first) == step) ++next;
      const double share = 1 / std::sqrt(static_cast<double>(next - j));
      for (; j < next; ++j) {
        add_instant(instants_.list[j], share, step % length,
                    segments[start + static_cast<std::size_t>(step / length)]);
        if (j % stride == 0)
          add_fake(instants_.list[j], share * share * static_cast<double>(stride), local_fake);
      }
    }
    add_local(local_fake, drive, fake);
    return end;
  }

  void add_instant(const Instant& instant, double share, Index step, Segment& segment) {
    eliminator_.solve(instant);
    eliminator_.projected_jacobian(columns_, eliminator_.state(), jacobian_);
    const Index count = local_size(instant.drive);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants_.observations[instant.first + i];
      const Index channel = channel_[group_of(observation)];
      const auto put = [&](Index local, Vec2 value) {
        segment.rows(step, channel * (count + 1) + local) += value.real();
        if (row_count(observation.source) == 2) {
          segment.rows(step, (channel + 1) * (count + 1) + local) += value.imag();
        }
      };
      // Scaled so that the product of the two is the step's share of the gradient.
      for (Index local = 0; local < count; ++local) {
        put(local,
            jacobian_[i * static_cast<std::size_t>(count) + static_cast<std::size_t>(local)] *
                share);
      }
      put(count, eliminator_.residual(i) * std::sqrt(solution_.weights[instant.first + i]) * share);
      segment.redundancy(step) += eliminator_.redundancy(i) * share * share;
    }
  }

  // The Jacobian is linear in the state, so the state's own noise adds to its square.
  void add_fake(const Instant& instant, double weight, Matrix& local) {
    const auto count = static_cast<std::size_t>(local.rows());
    Eigen::Matrix3d covariance;
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) covariance(a, b) = eliminator_.covariance()[a][b];
    }
    const Eigen::Matrix3d root = covariance.llt().matrixL();
    for (int axis = 0; axis < 3; ++axis) {
      State shifted = eliminator_.state();
      for (int a = 0; a < 3; ++a) shifted[a] += root(a, axis);
      eliminator_.projected_jacobian(columns_, shifted, shifted_jacobian_);
      for (std::size_t k = 0; k < jacobian_.size(); ++k) shifted_jacobian_[k] -= jacobian_[k];
      for (std::size_t i = 0; i < instant.count; ++i) {
        const Vec2* row = &shifted_jacobian_[i * count];
        for (Index a = 0; a < local.rows(); ++a) {
          for (Index b = 0; b < local.rows(); ++b) local(b, a) += weight * dot(row[a], row[b]);
        }
      }
    }
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants_.observations[instant.first + i];
      const int clock =
          columns_.local_column(blocks_of(solution_.parameters, instant, observation)[1].start);
      if (observation.source != Source::radar || clock < 0) continue;
      // So does the noise of the rate that a clock's derivative is made of.
      const Sym2& whitening = solution_.model.whitening[instant.first + i];
      const double white_share =
          observation.reading.covariance.mean_variance() * square(whitening.mean_variance());
      local(clock, clock) +=
          weight * eliminator_.redundancy(i) * std::min(white_share, 1.0) / (2 * square(kWindow));
    }
  }

  const Solution& solution_;
  const Instants& instants_;
  const Columns& columns_;
  Eliminator eliminator_;
  std::vector<Vec2> jacobian_;
  std::vector<Vec2> shifted_jacobian_;

 public:
  std::vector<Segment> segments;
  Index channels = 0;
  Matrix fake;  // the information that noise of the modelled size fakes

 private:
  std::vector<Index> channel_;
};

Matrix inverse_of(const Matrix& matrix) {
  const Eigen::VectorXd scale = matrix.diagonal().cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
  Matrix scaled = scale.asDiagonal() * matrix * scale.asDiagonal();
  scaled.diagonal().array() += 1e-14;
  return scale.asDiagonal() * scaled.ldlt().solve(Matrix(scale.asDiagonal()));
}

Eigen::VectorXd residual_power(const Segment& segment, Index channels) {
  const Index width = segment.rows.cols() / channels;
  Eigen::VectorXd power = Eigen::VectorXd::Zero(segment.rows.rows());
  for (Index channel = 1; channel <= channels; ++channel) {
    power += segment.rows.col(channel * width - 1).cwiseAbs2();
  }
  return power;
}

Matrix information_of(const Linearisation& linear) {
  Matrix information = Matrix::Zero(linear.size(), linear.size());
  for (const Segment& segment : linear.segments) {
    const Index count = linear.local_size(segment.drive);
    Matrix local = Matrix::Zero(count, count);
    for (Index channel = 0; channel < linear.channels; ++channel) {
      const auto jacobian = segment.rows.middleCols(channel * (count + 1), count);
      local.noalias() += jacobian.transpose() * jacobian;
    }
    linear.add_local(local, segment.drive, information);
  }
  return information;
}

// Errors are often largest in the turns, where the information is. So a step counts as noisier
// than average where the residuals around it are.
void weigh_by_local_power(Linearisation& linear, double average) {
  constexpr Index kReach = 8;
  for (Segment& segment : linear.segments) {
    const Eigen::VectorXd power = residual_power(segment, linear.channels);
    const Index width = segment.rows.cols() / linear.channels;
    Eigen::VectorXd factor(power.size());
    for (Index step = 0; step < power.size(); ++step) {
      const Index first = std::max<Index>(step - kReach, 0);
      const Index count = std::min(step + kReach + 1, power.size()) - first;
      const double expected = average * segment.redundancy.segment(first, count).sum() + 1e-300;
      factor(step) = std::sqrt(std::max(1.0, power.segment(first, count).sum() / expected));
    }
    for (Index column = 0; column < segment.rows.cols(); ++column) {
      if (column % width != width - 1) segment.rows.col(column).array() *= factor.array();
    }
  }
}

Matrix cosine_basis(Index length) {
  Matrix basis(std::min(length, kFrequencies), length);
  for (Index k = 0; k < basis.rows(); ++k) {
    const double frequency = kPi * static_cast<double>(k) / static_cast<double>(length);
    const Vec2 advance = turn(frequency);
    Vec2 phase =
        turn(frequency / 2) * std::sqrt((k == 0 ? 1.0 : 2.0) / static_cast<double>(length));
    for (Index step = 0; step < length; ++step, phase *= advance) basis(k, step) = phase.real();
  }
  return basis;
}

// The variance of the gradient; empty if the residuals are too few.
Matrix gradient_variance(Linearisation& linear, const Matrix& priors, bool averaged) {
  const Matrix information = information_of(linear);
  const Matrix absorbing = inverse_of(information + priors);
  std::vector<SpectrumBin> bins;
  Matrix basis;
  for (Segment& segment : linear.segments) {
    const Index length = segment.rows.rows();
    const Index count = linear.local_size(segment.drive);
    if (basis.cols() != length) basis = cosine_basis(length);
    segment.rows = basis * segment.rows;
    const Eigen::VectorXd offered = basis.cwiseAbs2() * segment.redundancy;
    Eigen::VectorXd freedom = offered;
    const Matrix local = linear.local_part(absorbing, segment.drive);
    for (Index channel = 0; channel < linear.channels; ++channel) {
      const auto jacobian = segment.rows.middleCols(channel * (count + 1), count);
      freedom -= (jacobian * local).cwiseProduct(jacobian).rowwise().sum();
    }
    const Eigen::VectorXd power = residual_power(segment, linear.channels);
    for (Index k = 0; k < basis.rows(); ++k) {
      bins.push_back({kPi * static_cast<double>(k) / static_cast<double>(length), power(k),
                      std::max(freedom(k), 0.05 * offered(k))});
    }
  }
  const std::vector<double> spectrum = expected_spectrum(bins, averaged);
  if (spectrum.empty()) return {};
  // Frequencies above those of the transform are given the lowest power within it.
  const double floor = std::ranges::min(spectrum);
  auto power = spectrum.begin();
  for (Segment& segment : linear.segments) {
    for (Index k = 0; k < segment.rows.rows(); ++k)
      segment.rows.row(k) *= std::sqrt(*power++ - floor);
  }
  return floor * information + information_of(linear);
}

// Without any knowledge, a parameter is still within about this of its value.
Matrix priors_of(const Solution& solution, const Columns& columns) {
  constexpr double kIgnorance = 20;
  const auto size = static_cast<Index>(columns.count());
  const NormalEquations equations = prior_equations(solution.model, solution.parameters, columns);
  Matrix priors = Eigen::Map<const Matrix>(equations.information.data(), size, size);
  priors.diagonal().array() += 1 / square(kIgnorance);
  return priors;
}

Matrix sandwich(const Solution& solution, const Columns& columns) {
  Linearisation linear(solution, columns);
  const Matrix priors = priors_of(solution, columns);
  double power = 0;
  double freedom = 1e-9;
  for (const Segment& segment : linear.segments) {
    power += residual_power(segment, linear.channels).sum();
    freedom += segment.redundancy.sum();
  }
  const Matrix information = information_of(linear);
  weigh_by_local_power(linear, power / freedom);
  const Matrix variance =
      gradient_variance(linear, priors, !solution.model.instants.sampling.scans_of);
  if (variance.size() == 0) return inverse_of(priors);

  // In the basis where the information is the identity and the fake part is diagonal.
  const Eigen::VectorXd unit = (information + priors).diagonal().cwiseSqrt().cwiseInverse();
  Matrix scaled = unit.asDiagonal() * information * unit.asDiagonal();
  scaled.diagonal().array() += 1e-13;
  const double noise_scale =
      solution.model.robust ? std::max(1.0, power / freedom) : power / freedom;
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix> split(
      noise_scale * (unit.asDiagonal() * linear.fake * unit.asDiagonal()), scaled);
  const Eigen::ArrayXd fake_share = split.eigenvalues().array().max(0);
  const Eigen::VectorXd kept = (fake_share < kMostlyNoise).cast<double>();
  const Matrix to_basis = unit.asDiagonal() * split.eigenvectors();
  const Matrix from_basis = unit.cwiseInverse().asDiagonal() * (scaled * split.eigenvectors());
  const Matrix kept_part = from_basis * kept.asDiagonal() * to_basis.transpose();
  const Eigen::VectorXd real_share = kept.array() * (1 - fake_share);
  const Matrix bread =
      inverse_of(from_basis * real_share.asDiagonal() * from_basis.transpose() + priors);
  const Matrix gain = bread * kept_part;
  return gain * variance * gain.transpose() + bread * priors * bread;
}

}  // namespace

Uncertainty::Uncertainty(const Solution& solution) : parameters_(solution.parameters) {
  const Columns columns(parameters_);
  for (std::size_t column = 0; column < columns.count(); ++column) {
    free_.push_back(columns.parameter(column));
  }
  if (free_.empty()) return;
  const Matrix covariance = sandwich(solution, columns);
  covariance_.assign(covariance.data(), covariance.data() + covariance.size());
  add_hidden_doubts(solution, columns, covariance_);
}

Estimate Uncertainty::of(const Function& function, double period) const {
  constexpr double kStep = 1e-6;
  const double value = function(parameters_);
  Parameters moved = parameters_;
  std::vector<std::pair<std::size_t, double>> slopes;
  for (std::size_t column = 0; column < free_.size(); ++column) {
    moved.values[free_[column]] += kStep;
    const double change = function(moved) - value;
    moved.values[free_[column]] = parameters_.values[free_[column]];
    if (change != 0)
      slopes.emplace_back(column, (period > 0 ? std::remainder(change, period) : change) / kStep);
  }
  double variance = 0;
  for (const auto& [a, by_a] : slopes) {
    for (const auto& [b, by_b] : slopes)
      variance += by_a * by_b * covariance_[a * free_.size() + b];
  }
  const double half_width = kNormal975 * std::sqrt(std::abs(variance));
  return {value, value - half_width, value + half_width};
}

}  // namespace radarcal
