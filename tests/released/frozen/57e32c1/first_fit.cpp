// A first fit and forecast: are these annual maxima dependent, and what does that mean for next
// year?
#include <gevchain/gevchain.hpp>

#include <iostream>

using namespace gevchain;

int main() {
  // A century of maxima with GEV(30, 2, -0.1) margins. xi < 0 means a bounded upper tail, and
  // alpha runs from 1 (independence) down towards 0 (complete dependence).
  std::mt19937_64 rng(2026);
  const markov_gev truth{gev_distribution{30, 2, -0.1}, bivariate_logistic{0.6}};
  const std::vector<double> maxima = simulate(truth, 100, rng);

  // The recommended analysis assumes neither the kind of dependence nor whether there is a trend.
  // For minima, write average_models(minima, {.kind = extremes::minima}, rng).
  const dependence_average answer = average_models(maxima, rng);
  std::cout << answer
            << "100-year level: " << credible_interval(answer, quantities::return_level(100))
            << "passed with a chance of 1 in 100: " << answer.predictive_return_level(100) << '\n'
            << "next year's 0.95 quantile: "
            << credible_interval(answer, quantities::next_quantile(0.95))
            << "the truth: " << quantile(conditional_on(truth, maxima.back()), 0.95) << "\n\n";

  // One model at a time: M1 is the usual independent GEV, and M3 the Markov chain. Neither needs
  // starting values.
  const mle_fit independent = fit_mle(maxima, m1());
  const mle_fit chain = fit_mle(maxima, m3());
  std::cout << chain;
  if (!chain.converged()) return 1;
  const test_result test = likelihood_ratio_test(independent, chain);
  std::cout << test;

  // Next year's 0.95 quantile depends on this year's maximum, which the independent fit ignores.
  std::cout << "next year: " << profile_interval(chain, quantities::next_quantile(0.95))
            << "ignoring dependence: " << independent.next_quantile(0.95) << '\n';
  return test.p_value < 0.01 && answer.converged() ? 0 : 1;
}
