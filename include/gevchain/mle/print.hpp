// Fits and tests on a stream, in whole lines.
#pragma once

#include <gevchain/mle/hypothesis_tests.hpp>
#include <gevchain/model/clusters.hpp>
#include <gevchain/model/print.hpp>

namespace gevchain {

/// Writes `to_string(status)`, on part of a line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, fit_status status) {
  return out << to_string(status);
}

/// Writes the model, the estimates with their standard errors, the criteria and the findings. For a
/// fit that did not converge, it writes the reason instead of the numbers.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const mle_fit& fit) {
  using detail::shown;
  if (fit.status() == fit_status::reassigned) return out << static_cast<const fitted_model&>(fit);
  out << "Maximum likelihood fit to " << fit.model();
  const std::string findings = detail::cautions({}, fit.findings());
  if (!fit.converged()) return out << "It did not converge: " << fit.status() << ".\n" << findings;
  detail::table rows{{"", "estimate", "std. error"}};
  for (const std::string& name : fit.model().names()) {
    const double error = fit.standard_error(name);
    const bool fixed = fit.model().options().fixed.contains(name);
    const bool on_bound = fit.is_regular() && detail::is_nan(error);
    rows.push_back({name, shown(fit[name], error),
                    fixed ? "fixed" : (on_bound ? "on its bound" : shown(error))});
  }
  out << detail::aligned(rows) << "log-likelihood " << shown(fit.log_likelihood(), 0.1) << ", AIC "
      << shown(fit.aic(), 0.1) << ", BIC " << shown(fit.bic(), 0.1) << '\n';
  if (fit.model().options().threshold) {
    const cluster_check clusters = check_clusters(fit);
    if (fit.model().is_stationary())
      out << "rate " << shown(fit.rate()) << ", scale at the threshold "
          << shown(fit.scale_at_threshold()) << ", ";
    out << "extremal index " << shown(fit.extremal_index()) << " in the limit and "
        << shown(clusters.model) << " at the threshold\n";
    if (!clusters.warning.empty()) out << "Warning: " << clusters.warning << ".\n";
  }
  if (!fit.is_regular()) out << "Standard errors do not hold for a shape below -0.5.\n";
  return out << findings;
}

/// Writes the statistic, its degrees of freedom and the p-value on one line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const test_result& test) {
  out << "Likelihood ratio " << detail::shown(test.statistic) << " on "
      << std::to_string(test.degrees_of_freedom)
      << (test.degrees_of_freedom == 1 ? " degree" : " degrees") << " of freedom";
  if (test.on_boundary > 0) out << " (" << std::to_string(test.on_boundary) << " on a bound)";
  out << ": p = " << detail::shown(test.p_value);
  if (test.failed > 0) out << ", without " << std::to_string(test.failed) << " failed replicates";
  return out << '\n';
}

/// Writes the number of replicates, and each parameter's estimate and bootstrap standard error.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const bootstrap_fits& fits) {
  const Eigen::Index count = fits.parameters.rows();
  detail::table rows{{"", "estimate", "std. error"}};
  for (Eigen::Index j = 0; j < fits.parameters.cols(); ++j) {
    const double* values = fits.parameters.data() + j * count;
    const double error = std::sqrt(detail::variance_of({values, values + count}));
    rows.push_back({fits.original.model().name(j), detail::shown(fits.original[j], error),
                    detail::shown(error)});
  }
  return out << "Bootstrap (" << std::to_string(count) << " replicates, and "
             << std::to_string(fits.failed) << " without a fit) of " << fits.original.model()
             << detail::aligned(rows);
}

}  // namespace gevchain
