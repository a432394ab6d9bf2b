#include <gevchain/gevchain.hpp>
#include <iostream>

int main() {
  using namespace gevchain;
  std::mt19937_64 rng(1);
  auto maxima = simulate(markov_gev{gev_distribution{30, 2, -0.1}, bivariate_logistic{0.6}}, 100, rng);
  mle_fit fit = fit_mle(maxima, m3());  // the Markov model; no starting values
  std::cout << "alpha " << fit["alpha"] << ", next 0.95 quantile " << fit.next_quantile(0.95) << '\n';
}
