// What the sampler gives.
#pragma once

#include <gevchain/mcmc/diagnostics.hpp>

namespace gevchain {

/// The output of `sample`.
struct mcmc_draws {
  Eigen::MatrixXd values;  ///< A row for each draw, chain after chain; a column for each variable.
  Eigen::VectorXd log_density;  ///< At each draw.
  int chains = 0;               ///< The number of chains.
  bool cancelled = false;       ///< If so, every chain keeps as many draws as the shortest had.
  double seconds = 0;           ///< Wall time of warm-up and sampling.

  /// One variable with a column for each chain, as the diagnostics take it.
  Eigen::Map<const Eigen::MatrixXd> by_chain(Eigen::Index variable) const& {
    detail::check(variable >= 0 && variable < values.cols(), "by_chain", "variable", variable,
                  "a column of the draws");
    return {values.col(variable).data(), values.rows() / chains, chains};
  }

  /// The same from a temporary, as a copy.
  Eigen::MatrixXd by_chain(Eigen::Index variable) const&& { return by_chain(variable); }

  /// Whether the run finished and every variable passes `draw_summary::converged`.
  bool converged() const {
    bool passed = !cancelled;
    for (Eigen::Index j = 0; passed && j < values.cols(); ++j)
      passed = summarize(by_chain(j)).converged();
    return passed;
  }
};

}  // namespace gevchain
