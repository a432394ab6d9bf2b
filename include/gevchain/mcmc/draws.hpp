// The draws that `sample` returns, and their arrangement for the convergence diagnostics.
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

  /// Arranges the draws of one variable as the diagnostics take them.
  /// @param variable The variable's column in `values`.
  /// @return A view of the draws, with a column for each chain.
  /// @throws std::domain_error if there is no such column.
  Eigen::Map<const Eigen::MatrixXd> by_chain(Eigen::Index variable) const& {
    detail::check(variable >= 0 && variable < values.cols(), "by_chain", "variable", variable,
                  "a column of the draws");
    return {values.col(variable).data(), values.rows() / chains, chains};
  }

  /// @private A temporary returns a copy, so that no reference dangles.
  Eigen::MatrixXd by_chain(Eigen::Index variable) const&& { return by_chain(variable); }

  /// Returns whether the run finished and every variable passes `draw_summary::converged`.
  bool converged() const {
    if (cancelled) return false;
    for (Eigen::Index j = 0; j < values.cols(); ++j) {
      if (!summarize(by_chain(j)).converged()) return false;
    }
    return true;
  }
};

}  // namespace gevchain
