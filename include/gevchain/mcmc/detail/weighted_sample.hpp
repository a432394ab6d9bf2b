// Independent points from a proposal, each weighted by the ratio of a density to that proposal. The
// mean weight is the density's integral, and resampling by weight gives draws of the density.
// `importance_sampler` makes these.
#pragma once

#include <gevchain/mcmc/draws.hpp>
#include <gevchain/mcmc/estimate.hpp>

namespace gevchain::detail {

/// Points as a proposal gives them.
struct proposed_points {
  signed_vector<double> coordinates;  // point after point
  signed_vector<double> log_density;  // the density's value at each
  signed_vector<double> log_ratios;   // that, less the proposal's normalised log density
};

/// A pool of points, which may come from several proposals.
class weighted_sample {
 public:
  explicit weighted_sample(Eigen::Index variables) : variables_(variables) {}

  Eigen::Index size() const { return std::ssize(points_.log_ratios); }

  /// Adds points to the pool.
  void add(const proposed_points& more) {
    const auto append = [](auto& all, const auto& some) {
      all.insert(all.end(), some.begin(), some.end());
    };
    append(points_.coordinates, more.coordinates);
    append(points_.log_density, more.log_density);
    append(points_.log_ratios, more.log_ratios);
    weigh();
  }

  /// Returns Kish's effective sample size, as a share of the points. It is NaN if no point lies
  /// within the support.
  double efficiency() const {
    return total_ * total_ / total_square_ / static_cast<double>(size());
  }

  /// Returns the log of the density's integral, and its Monte Carlo error.
  monte_carlo_estimate log_integral() const {
    const auto count = static_cast<double>(size());
    const double relative_variance = std::max(0.0, 1 / efficiency() - 1);
    return {log_greatest_ + std::log(total_ / count), std::sqrt(relative_variance / count)};
  }

  /// Takes draws by systematic resampling (Kitagawa, 1996): the weights are laid end to end, and
  /// cut at even steps from `offset`, which lies in (0, 1). The points keep their order, so a heavy
  /// one repeats as a Markov chain does when it sticks, and the usual diagnostics see that.
  mcmc_draws resample(int chains, Eigen::Index length, double offset) const {
    const Eigen::Index rows = chains * length;
    mcmc_draws draws{Eigen::MatrixXd(rows, variables_), Eigen::VectorXd(rows), chains};
    const double step = total_ / static_cast<double>(rows);
    Eigen::Index point = 0;
    double end_of_point = weights_.front();
    for (Eigen::Index row = 0; row < rows; ++row) {
      const double cut = std::min(total_, (static_cast<double>(row) + offset) * step);
      while (end_of_point < cut) {
        ++point;
        end_of_point += weights_[point];
      }
      for (Eigen::Index j = 0; j < variables_; ++j)
        draws.values(row, j) = points_.coordinates[point * variables_ + j];
      draws.log_density[row] = points_.log_density[point];
    }
    return draws;
  }

 private:
  void weigh() {
    log_greatest_ = *std::max_element(points_.log_ratios.begin(), points_.log_ratios.end());
    weights_ = points_.log_ratios;
    total_ = 0;
    total_square_ = 0;
    for (double& weight : weights_) {
      weight = std::exp(weight - log_greatest_);
      total_ += weight;
      total_square_ += weight * weight;
    }
  }

  Eigen::Index variables_;
  proposed_points points_;
  double log_greatest_ = -inf;     // of the ratios
  signed_vector<double> weights_;  // the ratios over the greatest
  double total_ = 0;
  double total_square_ = 0;
};

}  // namespace gevchain::detail
