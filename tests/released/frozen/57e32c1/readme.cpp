#include <gevchain/gevchain.hpp>
#include <iostream>

int main() {
  using namespace gevchain;
  std::mt19937_64 rng(1);
  auto maxima = simulate(markov_gev{gev_distribution{30, 2, -0.1}, bivariate_logistic{0.6}}, 100, rng);
  auto answer = average_models(maxima, rng);  // the recommended analysis
  std::cout << answer << credible_interval(answer, quantities::return_level(100), 0.9);
  std::cout << fit_mle(maxima, m3());  // or one model, with no starting values to give
}
