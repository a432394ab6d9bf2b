// The integral of a density, from its draws, by bridge sampling (Meng and Wong, 1996). Unlike
// importance sampling it stays accurate where the proposal misses a tail or a ridge of the density.
#pragma once

#include <gevchain/mcmc/detail/proposal.hpp>
#include <gevchain/mcmc/detail/target.hpp>
#include <gevchain/mcmc/diagnostics.hpp>
#include <gevchain/mcmc/estimate.hpp>

namespace gevchain::detail {

/// Draws that are kept for a bridge, and a proposal fitted to others, which keeps it unbiased.
class bridge_draws {
 public:
  static constexpr Eigen::Index most_kept = 4000;

  bridge_draws() = default;

  /// The first half of each chain shapes the proposal, and the second is thinned and kept.
  bridge_draws(const Eigen::MatrixXd& draws, const Eigen::VectorXd& log_density, int chains) {
    const Eigen::Index length = draws.rows() / chains;
    const Eigen::Index half = length / 2;
    if (half < 10 || half * chains < 10 * draws.cols()) return;
    Eigen::MatrixXd early(half * chains, draws.cols());
    for (Eigen::Index k = 0; k < chains * draws.cols(); ++k)
      std::copy_n(draws.data() + k * length, half, early.data() + k * half);
    const normal_approximation fit = normal_approximation::of(early);
    if (!proposal_.root.compute(fit.covariance)) return;
    proposal_.mean = fit.mean;
    log_constant_ = student_proposal::log_constant(draws.cols());
    for (Eigen::Index j = 0; j < draws.cols(); ++j)
      log_constant_ -= std::log(proposal_.root.lower()(j, j));

    const Eigen::Index thin = (early.rows() + most_kept - 1) / most_kept;
    length_ = std::max<Eigen::Index>(half / thin, 1);
    Eigen::VectorXd u(draws.cols());
    for (Eigen::Index i = 0; i < length_ * chains; ++i) {
      const Eigen::Index row = i / length_ * length + half + i % length_ * thin;
      for (Eigen::Index j = 0; j < u.size(); ++j) u[j] = draws(row, j) - proposal_.mean[j];
      proposal_.root.whiten(u);
      log_ratios_.push_back(log_density[row] - log_proposal(u));
    }
  }

  /// Whether there were enough draws.
  bool is_usable() const { return !log_ratios_.empty(); }

  /// The log of the integral of exp(density), which is the log density that was sampled.
  template <class Density>
  monte_carlo_estimate log_integral(Density& density) const {
    const std::vector<double> proposed = propose(density);
    std::vector<double> posterior_side(log_ratios_.size());
    std::vector<double> proposal_side(proposed.size());
    double estimate = draw_table(log_ratios_, length_).quantile(0.5);
    for (int iteration = 0; iteration < 1000; ++iteration) {
      for (std::size_t i = 0; i < proposed.size(); ++i) {
        posterior_side[i] = 1 / (1 + std::exp(log_ratios_[i] - estimate));
        proposal_side[i] = 1 / (1 + std::exp(estimate - proposed[i]));
      }
      const double step = std::log(mean(proposal_side) / mean(posterior_side));
      estimate += step;
      if (!(std::abs(step) > 1e-10)) break;
    }
    // The error is Fruehwirth-Schnatter's (2004), with the draws counted at their effective number.
    const auto spread = [](const std::vector<double>& x) {
      return variance_of(x) / (mean(x) * mean(x));
    };
    const auto count = static_cast<double>(proposed.size());
    const double effective =
        std::fmin(plain_ess(draw_table(posterior_side, length_).split()), count);
    return {estimate,
            std::sqrt(spread(proposal_side) / count + spread(posterior_side) / effective)};
  }

 private:
  static double mean(const std::vector<double>& x) { return mean_of(x.data(), std::ssize(x)); }

  /// The proposal's normalised log density.
  double log_proposal(const Eigen::VectorXd& u) const {
    return student_proposal::log_kernel(u) + log_constant_;
  }

  /// The log ratio of the density to the proposal, at as many proposals as there are draws.
  template <class Density>
  std::vector<double> propose(Density& density) const {
    // The draws came from the caller's generator, and so does a seed that is made of one.
    variates random(std::bit_cast<std::uint64_t>(log_ratios_.back()));
    std::vector<double> ratios(log_ratios_.size());
    Eigen::VectorXd u(proposal_.mean.size());
    Eigen::VectorXd x(u.size());
    for (double& ratio : ratios) {
      student_proposal::draw(u, random);
      proposal_.place(u, x);
      ratio = density(x) - log_proposal(u);
    }
    return ratios;
  }

  whitening proposal_;
  double log_constant_ = 0;         // of its density
  std::vector<double> log_ratios_;  // of the density to the proposal, chain after chain
  Eigen::Index length_ = 0;         // of each chain among them
};

}  // namespace gevchain::detail
