// Two ways to use the likelihood in Stan Math. Its `var` works as it is, and every operation then
// goes on the tape. Or the whole likelihood is one node, which is about twenty times as fast.
#include "likelihood_node.hpp"

#include <iostream>

using namespace gevchain;
using stan::math::var;

int main() {
  std::mt19937_64 rng(2026);
  const auto y =
      simulate(markov_gev{gev_distribution{10, 2, 0.1}, bivariate_logistic{0.7}}, 100, rng);

  // mu0, mu1, sigma, xi and alpha, for the location mu0 + mu1 t. The shape may be exactly 0.
  std::vector<var> p{10.0, 0.01, 2.0, 0.0, 0.8};
  std::vector<var> locations;
  for (std::size_t t = 1; t <= y.size(); ++t)
    locations.push_back(p[0] + p[1] * static_cast<double>(t));

  const auto margin = [&](std::size_t t) { return gev_parameters{locations[t], p[2], p[3]}; };
  var taped = log_likelihood(margin, p[4], y);
  std::vector<double> taped_gradient;
  taped.grad(p, taped_gradient);

  stan::math::set_zero_all_adjoints();
  var node = log_likelihood_node(locations, p[2], p[3], p[4], y);
  std::vector<double> node_gradient;
  node.grad(p, node_gradient);

  bool agree = std::abs(node.val() - taped.val()) < 1e-9;
  for (std::size_t i = 0; i < p.size(); ++i) {
    std::cout << "taped " << taped_gradient[i] << ", one node " << node_gradient[i] << '\n';
    agree = agree && std::abs(node_gradient[i] - taped_gradient[i]) < 1e-9;
  }
  stan::math::recover_memory();
  return agree ? 0 : 1;
}
