// The analytic gradient of the log-likelihood.
#pragma once

#include <gevchain/chain/likelihood.hpp>

namespace gevchain {

/// The log-likelihood and its derivatives. For a constant margin, PerMargin is double. For margins
/// that vary it is Eigen::VectorXd, with the derivative in each block's own parameter.
template <class PerMargin, int Order>
struct likelihood_gradient {
  double value = 0;                        ///< The log-likelihood.
  PerMargin location{};                    ///< The derivative in mu.
  PerMargin scale{};                       ///< The derivative in sigma.
  PerMargin shape{};                       ///< The derivative in xi.
  std::array<double, Order> dependence{};  ///< The derivative in each dependence parameter.
};

/// Computes the log-likelihood of a series and its analytic gradient, in double.
/// @param chain The margins and the dependence.
/// @param values The series, in which NaN marks a missing block.
/// @return A `likelihood_gradient`. Where the value is minus infinity, the derivatives are 0.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is shorter than the series.
template <class Margins, class Dependence, series_like S>
requires std::same_as < typename markov_gev<Margins, Dependence>::value_type,
double >
    auto log_likelihood_gradient(const markov_gev<Margins, Dependence>& chain, const S& values) {
  constexpr int order = detail::order_v<Dependence>;
  constexpr bool constant = detail::gev<Margins>;
  using result = likelihood_gradient<std::conditional_t<constant, double, Eigen::VectorXd>, order>;
  const detail::series_view<S> y("log_likelihood_gradient", values);
  detail::check_sizes("log_likelihood_gradient", chain, y);
  const auto zero = [&](double value) {
    result start{.value = value};
    if constexpr (!constant) {
      start.location = start.scale = start.shape =
          Eigen::VectorXd::Zero(static_cast<Eigen::Index>(y.size()));
    }
    return start;
  };
  const auto add = [](auto& derivative, [[maybe_unused]] std::size_t t, double x) {
    if constexpr (constant) {
      derivative += x;
    } else {
      derivative[static_cast<Eigen::Index>(t)] += x;
    }
  };

  result sum = zero(0);
  const auto& dependence = detail::rebind<double>(chain.dependence());
  detail::piece work;
  const auto visit = [&](std::size_t first, int count, double sign) {
    const double log_scales = detail::fill(work, chain, y, first, count);
    const double margins = work.margins();
    if (!detail::is_finite(margins - log_scales)) return false;
    std::array<double, order> d_dependence{};
    sum.value +=
        sign * (margins - log_scales + sum_dependence(work, dependence, d_dependence.data()));
    work.differentiate();
    for (int k = 0; k < order; ++k) sum.dependence[k] += sign * d_dependence[k];
    for (int i = 0; i < count; ++i) {
      if (detail::is_nan(work.s[i])) continue;
      const double weight = sign / chain.margin(first + i).scale();
      add(sum.location, first + i, -weight * work.d_s[i]);
      add(sum.scale, first + i, -weight * (1 + work.s[i] * work.d_s[i]));
      add(sum.shape, first + i, sign * work.d_xi[i]);
    }
    return true;
  };
  if (detail::for_each_piece(y.size(), order, visit) && detail::is_finite(sum.value)) return sum;
  for (std::size_t t = 0; t < y.size(); ++t) detail::observation("log_likelihood_gradient", y, t);
  return zero(-detail::inf);
}

}  // namespace gevchain
