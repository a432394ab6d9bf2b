// The integral of a density, from its draws, by bridge sampling (Meng and Wong, 1996). Unlike
// importance sampling it stays accurate where the proposal misses a tail or a ridge of the density.
// A posterior keeps a `bridge_draws`, from which `log_evidence` finds its marginal likelihood.
//
// Let r be the ratio of the density to a normalised proposal, and Z the density's integral. The
// mean of r / (r + Z) over proposed points equals the mean of Z / (r + Z) over the density's own
// draws. Those are the optimal bridge's terms for equally many of each, and iteration solves for Z.
#pragma once

#include <gevchain/mcmc/detail/draw_table.hpp>
#include <gevchain/mcmc/detail/normal_approximation.hpp>
#include <gevchain/mcmc/detail/student_proposal.hpp>
#include <gevchain/mcmc/estimate.hpp>

#include <bit>

namespace gevchain::detail {

/// What bridge sampling needs of a density's draws. The first half of each chain shapes a t
/// proposal, and only the second half enters the estimate, which keeps it unbiased.
class bridge_draws {
 public:
  bridge_draws() = default;

  /// The draws have a row each, chain after chain, and `log_density` has the value at each.
  bridge_draws(const Eigen::MatrixXd& draws, const Eigen::VectorXd& log_density, int chains) {
    constexpr Eigen::Index least_per_chain = 10;
    constexpr Eigen::Index least_per_variable = 10;
    const Eigen::Index half = draws.rows() / chains / 2;
    if (half < least_per_chain || half * chains < least_per_variable * draws.cols()) return;
    const bool has_proposal = fit_proposal(first_halves(draws, chains));
    if (has_proposal) keep_second_halves(draws, log_density, chains);
  }

  /// Whether there were enough draws.
  bool is_usable() const { return !log_ratios_.empty(); }

  /// Returns the log of the integral of exp(density), which is the log density that was sampled.
  template <class Density>
  monte_carlo_estimate log_integral(Density& density) const {
    return solve(proposed_log_ratios(density));
  }

 private:
  static double mean(const std::vector<double>& x) { return mean_of(x.data(), std::ssize(x)); }

  static double relative_variance(const std::vector<double>& x) {
    return variance_of(x) / (mean(x) * mean(x));
  }

  /// Returns the first half of each chain.
  static Eigen::MatrixXd first_halves(const Eigen::MatrixXd& draws, int chains) {
    const Eigen::Index length = draws.rows() / chains;
    const Eigen::Index half = length / 2;
    Eigen::MatrixXd halves(half * chains, draws.cols());
    for (Eigen::Index j = 0; j < draws.cols(); ++j) {
      for (Eigen::Index c = 0; c < chains; ++c)
        std::copy_n(&draws(c * length, j), half, &halves(c * half, j));
    }
    return halves;
  }

  /// Centres and scales the proposal by these draws. Returns false if they are degenerate.
  bool fit_proposal(const Eigen::MatrixXd& draws) {
    const normal_approximation fit = normal_approximation::of(draws);
    if (!whitening_.factor.compute(fit.covariance)) return false;
    whitening_.mean = fit.mean;
    log_constant_ = student_proposal::log_constant(draws.cols()) - whitening_.log_volume();
    return true;
  }

  /// Thins the second half of each chain, and keeps log r at each draw that is left.
  void keep_second_halves(const Eigen::MatrixXd& draws, const Eigen::VectorXd& log_density,
                          int chains) {
    constexpr Eigen::Index most_kept = 4000;
    const Eigen::Index length = draws.rows() / chains;
    const Eigen::Index half = length / 2;
    const Eigen::Index thin = (half * chains + most_kept - 1) / most_kept;
    kept_per_chain_ = std::max<Eigen::Index>(half / thin, 1);
    Eigen::VectorXd u(draws.cols());
    for (Eigen::Index c = 0; c < chains; ++c) {
      for (Eigen::Index i = 0; i < kept_per_chain_; ++i) {
        const Eigen::Index row = c * length + half + i * thin;
        whitening_.whiten_row(draws, row, u);
        log_ratios_.push_back(log_density[row] - log_proposal(u));
      }
    }
  }

  /// Returns the proposal's normalised log density at the point whose whitened coordinates are u.
  double log_proposal(const Eigen::VectorXd& u) const {
    return student_proposal::log_kernel(u) + log_constant_;
  }

  /// Returns log r at as many proposed points as there are kept draws.
  template <class Density>
  std::vector<double> proposed_log_ratios(Density& density) const {
    // The seed is made of a draw, so that it too comes from the caller's generator.
    variates random(std::bit_cast<std::uint64_t>(log_ratios_.back()));
    std::vector<double> log_ratios(log_ratios_.size());
    Eigen::VectorXd u(whitening_.mean.size());
    Eigen::VectorXd x(u.size());
    for (double& log_ratio : log_ratios) {
      student_proposal::draw(u, random);
      whitening_.unwhiten(u, x);
      log_ratio = density(x) - log_proposal(u);
    }
    return log_ratios;
  }

  /// Solves for log Z, given log r at the proposed points. It starts from the draws' median log r.
  monte_carlo_estimate solve(const std::vector<double>& proposed) const {
    constexpr int most_iterations = 1000;
    constexpr double tolerance = 1e-10;
    std::vector<double> draw_terms(log_ratios_.size());
    std::vector<double> proposal_terms(proposed.size());
    double estimate = draw_table(log_ratios_, kept_per_chain_).quantile(0.5);
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      for (std::size_t i = 0; i < proposed.size(); ++i) {
        draw_terms[i] = 1 / (1 + std::exp(log_ratios_[i] - estimate));
        proposal_terms[i] = 1 / (1 + std::exp(estimate - proposed[i]));
      }
      const double step = std::log(mean(proposal_terms) / mean(draw_terms));
      estimate += step;
      if (!(std::abs(step) > tolerance)) break;
    }
    return {estimate, standard_error(draw_terms, proposal_terms)};
  }

  /// Returns the error of log Z (Fruehwirth-Schnatter, 2004), with the draws counted at their
  /// effective number.
  double standard_error(const std::vector<double>& draw_terms,
                        const std::vector<double>& proposal_terms) const {
    const auto count = static_cast<double>(proposal_terms.size());
    const double ess = plain_ess(draw_table(draw_terms, kept_per_chain_).split());
    const double effective = std::fmin(ess, count);
    return std::sqrt(relative_variance(proposal_terms) / count +
                     relative_variance(draw_terms) / effective);
  }

  whitening_map whitening_;          // the proposal is the standard t in its coordinates
  double log_constant_ = 0;          // normalises the proposal's density
  std::vector<double> log_ratios_;   // log r at the kept draws, chain after chain
  Eigen::Index kept_per_chain_ = 0;  // the length of each chain among them
};

}  // namespace gevchain::detail
