// Each call must fail to compile with one error, which refusals.cmake reads. Without a macro, the
// file compiles.
#include <gevchain/core.hpp>

#include "scalars/dual.hpp"

using namespace gevchain;

int main() {
  const std::vector<double> y{1.2, 0.7, 2.9};
  const std::vector<censored_block> blocks{1.2, censored_block::below(1)};
#if defined(UNKNOWN_SCALAR)
  using dual = own::dual<double>;
  const markov_gev chain{gev_distribution{dual(1), 2, 0}, bivariate_logistic{dual(1)}};
  return (log_likelihood(chain, y) + quantile(conditional_on(chain, y), 0.9)).d > 0 ? 0 : 1;
#elif defined(DOUBLE_ONLY)
  // Every call reaches the same assertion, so any other error is one call's own.
  const gev_parameters p{1.0L, 2.0L, 0.0L};
  const markov_gev chain{gev_distribution{1.0L, 2.0L, 0.0L}, bivariate_logistic{0.5L}};
  double sum = log_likelihood(chain, y, gap_rule::exact) + log_likelihood(chain, blocks);
  sum += log_likelihood(p, 0.5L, blocks) + log_likelihood_terms(p, 0.5L, y, gap_rule::exact)[0];
  sum += log_likelihood_gradient(chain, y).dependence[0] + log_likelihood_gradient(p, y).shape;
  sum += log_likelihood_gradient(p, 0.5L, y).scale + threshold_log_likelihood(p, 0.5L, y, 1);
  sum += quantile(forecast(chain, y, 2), 0.9) + median(forecasts(chain, y.back(), 2)[1]);
  sum += exceedance_probability(chain, y, 3, 2) + residuals(chain, y)[0];
  sum += extremal_index(chain.dependence()) + period_index(chain.dependence(), 365, 10);
  return sum > 0 ? 0 : 1;
#elif defined(CENSORED_GRADIENT)
  return log_likelihood_gradient(gev_parameters{1, 2, 0}, 0.5, blocks).shape > 0 ? 0 : 1;
#else
  return y.size() > blocks.size() ? 0 : 1;
#endif
}
