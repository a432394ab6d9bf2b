// The check that every scalar type with derivatives must pass.
#pragma once

#include <gevchain/core.hpp>

#include "support/catch.hpp"

namespace testing {

// mu, sigma, xi, and two numbers in (0, 1] from which each family's parameters are made.
template <class T>
using five = std::array<T, 5>;

// Each quantity that should be differentiable. At p[3] = p[4] = 1 every family is at independence.
template <class T>
std::vector<T> differentiable(const five<T>& p) {
  using namespace gevchain;
  const std::vector<double> y{1.25, 1.25, 0.5, missing, 0.75, missing, missing, 2.0, 4.5, 3.0};
  const gev_distribution g{p[0], p[1], p[2]};
  const auto trend = [&](std::size_t t) {
    return gev_parameters<T>{T(p[0] + p[1] * (0.1 * static_cast<double>(t))), p[1], p[2]};
  };
  const auto checked_trend = [&](std::size_t t) {
    return gev_distribution{trend(t).location, p[1], p[2]};
  };
  const bivariate_logistic<T> logistic(p[3]);
  const bivariate_gaussian<T> gaussian(T(1.0 - p[3]));
  const bivariate_husler_reiss<T> husler_reiss(T(3.0 * (1.0 - p[3]) * (2.0 - p[3])));
  std::vector<T> all{to_gumbel(g, 3.5),
                     from_gumbel(g, 2.0),
                     to_frechet(g, 3.5),
                     from_frechet(g, 20.0),
                     logpdf(g, 3.5),
                     cdf(complement(g, 3.5)),
                     quantile(g, 0.99),
                     hazard(g, 3.5),
                     chf(g, 3.5),
                     cdf(g, -1e3),  // beyond the support, or too far for any digits
                     cdf(g, inf),
                     log_likelihood(g, y),
                     log_likelihood(trend, p[3], y),
                     log_likelihood_terms(trend, std::array{p[3], p[4]}, y).back(),
                     log_likelihood(std::vector(y.size(), trend(2)), 0.5, y),
                     cdf(logistic, 2, 3),
                     pdf(husler_reiss, 2, 3)};
  const auto add = [&](const auto& dependence) {
    const markov_gev chain{checked_trend, dependence};
    const auto next = conditional_on(chain, y);
    all.insert(all.end(), {log_likelihood(chain, y), quantile(next, 0.95), cdf(next, 4.0),
                           hazard(next, 4.0), T(chi(dependence))});
  };
  add(logistic);
  add(gaussian);
  add(husler_reiss);
  add(second_order{logistic, bivariate_logistic<T>(p[4])});
  add(second_order{gaussian, bivariate_gaussian<T>(T(p[4] - 1.0))});
  add(second_order{husler_reiss, bivariate_husler_reiss<T>(T(4.0 * (1.0 - p[4])))});
  return all;
}

// The value of each quantity, and its derivatives in the five parameters.
struct differentiated {
  double value;
  five<double> gradient;
};

// Compares a type's results with 50-digit differences, at and away from xi = 0 and independence.
void check_gradients(const std::function<std::vector<differentiated>(const five<double>&)>& at);

}  // namespace testing
