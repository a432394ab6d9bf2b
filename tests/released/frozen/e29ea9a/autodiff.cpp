// Derivatives by automatic differentiation. The parameters carry them, and the data stay double.
#include <gevchain/core.hpp>

#include <boost/math/differentiation/autodiff.hpp>
#include <iostream>
#include <unsupported/Eigen/AutoDiff>

using namespace gevchain;

int main() {
  const std::vector<double> y{1.2, 0.7, 2.9, 3.4, 0.1, -0.4, 1.8};

  // Eigen's type gives a whole gradient in one pass. The shape may be exactly 0.
  using dual = Eigen::AutoDiffScalar<Eigen::Vector4d>;
  const markov_gev chain{gev_distribution{dual(1, 4, 0), dual(1.5, 4, 1), dual(0, 4, 2)},
                         bivariate_logistic{dual(0.7, 4, 3)}};
  const dual value = log_likelihood(chain, y);
  std::cout << "gradient in mu, sigma, xi, alpha: " << value.derivatives().transpose() << '\n';

  // Derivatives pass through the root-finding of the conditional quantile too.
  std::cout << "gradient of the next 0.95 quantile: "
            << quantile(conditional_on(chain, y.back()), 0.95).derivatives().transpose() << '\n';

  // Boost's type gives higher orders. Only the parameter of interest need be one.
  const auto xi = boost::math::differentiation::make_fvar<double, 2>(0.0);
  const auto by_shape =
      log_likelihood(markov_gev{gev_distribution{1, 1.5, xi}, bivariate_logistic{0.7}}, y);
  std::cout << "in xi: slope " << by_shape.derivative(1) << ", curvature " << by_shape.derivative(2)
            << '\n';

  // In double, the analytic gradient is faster than either.
  const auto analytic =
      log_likelihood_gradient(markov_gev{gev_distribution{1, 1.5, 0}, bivariate_logistic{0.7}}, y);
  return std::abs(analytic.shape - by_shape.derivative(1)) +
                     std::abs(analytic.dependence[0] - value.derivatives()[3]) <
                 1e-12
             ? 0
             : 1;
}
