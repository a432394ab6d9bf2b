#include <gevchain/gevchain.hpp>
#include <iostream>

int main() {
  using namespace gevchain;
  std::mt19937_64 rng(1);
  auto maxima = simulate(markov_gev{gev_distribution{30, 2, -0.1}, bivariate_logistic{0.6}}, 100, rng);
  std::cout << fit_mle(maxima, m3());  // the Markov model, with no starting values to give
  auto unsure = average_dependence(maxima, m1(), rng);  // the recommended answer
  std::cout << unsure << credible_interval(unsure, quantities::next_quantile(0.95), 0.9);
}
