// The chain's log-likelihood as one node on Stan Math's tape.
#pragma once

// Stan Math extends Eigen, so its header must come first.
#include <stan/math/rev/scal.hpp>

#include <gevchain/core.hpp>

// Each block has a location of its own, which Stan may compute from any trend or regression.
inline stan::math::var log_likelihood_node(const std::vector<stan::math::var>& locations,
                                           const stan::math::var& scale,
                                           const stan::math::var& shape,
                                           const stan::math::var& alpha,
                                           const std::vector<double>& y) {
  // The value and its analytic gradient come from plain doubles, on vector registers.
  const auto margin = [&](std::size_t t) {
    return gevchain::gev_parameters{locations.at(t).val(), scale.val(), shape.val()};
  };
  const auto gradient = gevchain::log_likelihood_gradient(margin, alpha.val(), y);

  // It has a derivative for each block's own parameters, so that of a shared one is their sum.
  std::vector<stan::math::var> operands{scale, shape, alpha};
  std::vector<double> partials{gradient.scale.sum(), gradient.shape.sum(), gradient.dependence[0]};
  operands.insert(operands.end(), locations.begin(), locations.begin() + std::ssize(y));
  partials.insert(partials.end(), gradient.location.begin(), gradient.location.end());
  return stan::math::precomputed_gradients(gradient.value, operands, partials);
}
