// Your own sampler from core.hpp alone: random-walk Metropolis for the stationary chain.
#include <gevchain/core.hpp>

#include <iostream>

using namespace gevchain;

namespace {

struct parameters {
  double mu, log_sigma, xi, alpha;

  auto chain() const {
    return markov_gev{gev_distribution{mu, std::exp(log_sigma), xi}, bivariate_logistic{alpha}};
  }
};

// Flat priors on mu and log sigma, and Russell and Huang's on xi and alpha. Invalid parameters
// would throw, so the prior rules them out first; data outside the support just give -infinity.
double log_posterior(const parameters& p, const std::vector<double>& y) {
  if (std::abs(p.xi) >= 0.5 || p.alpha <= 0 || p.alpha > 1) return -HUGE_VAL;
  return log_likelihood(p.chain(), y) - 0.5 * std::pow(p.xi / 0.15, 2) + 0.5 * std::log(p.alpha);
}

}  // namespace

int main() {
  std::mt19937_64 rng(2026);
  const parameters truth{0, 0, -0.1, 0.7};
  const auto y = simulate(truth.chain(), 200, rng);

  std::normal_distribution<double> step(0, 0.05);
  std::exponential_distribution<double> exponential;
  parameters p{0, 0.3, 0, 0.9};
  double value = log_posterior(p, y);
  std::vector<double> next_quantiles;
  for (int iteration = 0; iteration < 40000; ++iteration) {
    const parameters trial{p.mu + step(rng), p.log_sigma + step(rng), p.xi + step(rng),
                           p.alpha + step(rng)};
    if (const double trial_value = log_posterior(trial, y);
        trial_value - value > -exponential(rng)) {
      p = trial;
      value = trial_value;
    }
    // Any function of the draws has a posterior too.
    if (iteration >= 2000)
      next_quantiles.push_back(quantile(conditional_on(p.chain(), y.back()), 0.95));
  }

  const double exact = quantile(conditional_on(truth.chain(), y.back()), 0.95);
  const double lower = empirical_quantile(next_quantiles, 0.0005);
  const double upper = empirical_quantile(next_quantiles, 0.9995);
  std::cout << "next 0.95 quantile: " << empirical_quantile(next_quantiles, 0.5)
            << ", with the 99.9% interval " << lower << " to " << upper << "; the truth is "
            << exact << '\n';
  return lower < exact && exact < upper ? 0 : 1;
}
