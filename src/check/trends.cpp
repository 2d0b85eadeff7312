// The model is a constant yaw for each radar, plus terms. Stepwise selection adds the term that
// lowers the chi-square most, for as long as that is significant. All radars are fitted together,
// so one that moves does not drag the others along.
#include "check/trends.hpp"

#include <algorithm>
#include <cmath>

#include "assess/posterior.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

/// The stated covariance counts for this many degrees of freedom beside the drives' own scatter.
constexpr double kStatedFreedom = 10;

struct Term {
  enum class Kind { constant, step, creep };
  Kind kind = Kind::constant;
  Index radar = 0;
  std::size_t first = 0;  ///< the first sample that it acts on
};

using Terms = std::vector<Term>;

struct Regression {
  Vector sizes;
  Matrix covariance;
  std::vector<Vector> scores;  ///< per sample: its information times its residuals
  double chi_square = 0;
};

class TrendSearch {
 public:
  TrendSearch(const std::vector<YawSample>& samples, Index reference, bool has_dates)
      : samples_(samples),
        radars_(samples.front().yaws.size()),
        reference_(reference),
        span_(has_dates ? samples.back().time - samples.front().time : 0) {
    // The rank of a sample's information is the number of yaws, or differences, that it shows.
    const auto rank_of = [](const Matrix& information) {
      const Vector values = eigensystem_of(information).values;
      return static_cast<double>((values.array() > 1e-9 * values.maxCoeff()).count());
    };
    Matrix sum = Matrix::Zero(radars_, radars_);
    for (const YawSample& sample : samples) {
      freedom_ += rank_of(sample.information);
      sum += sample.information;
    }
    freedom_ -= rank_of(sum);
  }

  std::vector<Trend> trends() const {
    const Terms terms = selected();
    const Regression fit = regression(terms);
    const double scale = variance_scale(fit.chi_square, terms.size());
    std::vector<Trend> found(static_cast<std::size_t>(radars_));
    for (Index k = radars_; k < std::ssize(terms); ++k) {
      const Term& term = terms[k];
      const Estimate size = with_variance(fit.sizes[k], scale * fit.covariance(k, k));
      Trend& trend = found[term.radar];
      if (term.kind == Term::Kind::creep) {
        trend.creep = around(size.value / span_, half_width(size) / span_);
      } else if (!trend.step || trend.step->drive < term.first) {
        trend.step = Step{term.first, size};
      }
    }
    return found;
  }

 private:
  Terms selected() const {
    Terms terms;
    for (Index radar = 0; radar < radars_; ++radar) terms.push_back({.radar = radar});
    for (Index round = 0; round < 2 * radars_; ++round) {
      const std::optional<Term> next = best_addition(terms);
      if (!next) break;
      terms.push_back(*next);
      // Each earlier term was chosen without this one, so it is chosen again, or dropped.
      for (Index k = std::ssize(terms) - 2; k >= radars_; --k) {
        terms.erase(terms.begin() + k);
        if (const std::optional<Term> again = best_addition(terms)) terms.push_back(*again);
      }
    }
    return terms;
  }

  double regressor(const Term& term, std::size_t sample) const {
    if (term.kind == Term::Kind::creep) return (samples_[sample].time - samples_[0].time) / span_;
    return sample >= term.first ? 1 : 0;
  }

  /// The design matrix of a sample, transposed, times a vector over the radars.
  Vector projected(const Terms& terms, std::size_t sample, const Vector& by_radar) const {
    Vector by_term(terms.size());
    for (Index k = 0; k < by_term.size(); ++k)
      by_term[k] = regressor(terms[k], sample) * by_radar[terms[k].radar];
    return by_term;
  }

  Regression regression(const Terms& terms) const {
    // A prior of a radian fixes the turn of the whole rig where no drive shows it.
    Matrix normal = Matrix::Identity(std::ssize(terms), std::ssize(terms));
    Vector right = Vector::Zero(normal.rows());
    for (std::size_t d = 0; d < samples_.size(); ++d) {
      for (Index k = 0; k < normal.rows(); ++k) {
        const Vector weights = regressor(terms[k], d) * samples_[d].information.col(terms[k].radar);
        normal.col(k) += projected(terms, d, weights);
        right[k] += weights.dot(samples_[d].yaws);
      }
    }
    Regression fit{solve_symmetric(normal, right), inverse_of(normal)};
    for (std::size_t d = 0; d < samples_.size(); ++d) {
      Vector residuals = samples_[d].yaws;
      for (Index k = 0; k < normal.rows(); ++k)
        residuals[terms[k].radar] -= regressor(terms[k], d) * fit.sizes[k];
      fit.scores.emplace_back(samples_[d].information.lazyProduct(residuals));
      fit.chi_square += residuals.dot(fit.scores.back());
    }
    return fit;
  }

  /// By a score test of every step and creep. A step's sums are those of the next, and one sample.
  std::optional<Term> best_addition(const Terms& terms) const {
    const Regression fit = regression(terms);
    Term best;
    double best_gain = 0;
    double tests = 0;
    for (Index turn = 1; turn <= radars_; ++turn) {
      const Index radar = (reference_ + turn) % radars_;
      for (const Term::Kind kind : {Term::Kind::step, Term::Kind::creep}) {
        if (kind == Term::Kind::creep && !(span_ > 0 && samples_.size() > 2)) continue;
        double score = 0;
        double power = 0;
        Vector shared = Vector::Zero(fit.sizes.size());
        for (std::size_t d = samples_.size() - 1; d > 0; --d) {
          const Matrix& information = samples_[d].information;
          const double factor = regressor({kind, radar}, d);
          score += factor * fit.scores[d][radar];
          power += square(factor) * information(radar, radar);
          shared += factor * projected(terms, d, information.col(radar));
          if (kind == Term::Kind::creep ? d > 1 : information(radar, radar) == 0) continue;
          // Its information after the other terms are projected out.
          const double own = power - shared.dot(fit.covariance.lazyProduct(shared));
          if (!(own > 1e-4 * power)) continue;
          ++tests;
          if (square(score) / own < 1.001 * best_gain) continue;
          best_gain = square(score) / own;
          best = {kind, radar, d};
        }
      }
    }
    // Student's t, as the normal deviate that is as unlikely, and Bonferroni's bound.
    const double freedom = freedom_with(terms.size() + 1);
    const double t_squared =
        best_gain / variance_scale(fit.chi_square - best_gain, terms.size() + 1);
    const double sigmas = normal_deviate(t_squared, freedom);
    if (best_gain == 0 || tests * std::erfc(sigmas / std::sqrt(2.0)) > kTrendFalseAlarms)
      return std::nullopt;
    return best;
  }

  double freedom_with(std::size_t terms) const {
    const auto added = static_cast<double>(terms) - static_cast<double>(radars_);
    return kStatedFreedom + std::max(freedom_ - added, 0.0);
  }

  /// Drives that scatter more than their covariance says widen it; those that scatter less do not
  /// narrow it.
  double variance_scale(double chi_square, std::size_t terms) const {
    return std::max(1.0, (kStatedFreedom + chi_square) / freedom_with(terms));
  }

  const std::vector<YawSample>& samples_;
  Index radars_;
  Index reference_;
  double span_;         // s; zero without dates
  double freedom_ = 0;  // of the residuals from the constants
};

}  // namespace

std::vector<Trend> find_trends(const std::vector<YawSample>& samples, Index reference,
                               bool has_dates) {
  return TrendSearch(samples, reference, has_dates).trends();
}

}  // namespace radarcal
