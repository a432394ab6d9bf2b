// The analytic gradient of the log-likelihood of likelihood.hpp, in double. The kernels in
// detail/vector/ give its derivatives in the dependence parameters, and in each block's xi and
// s = (y - mu) / sigma. This file takes them through the series a piece at a time, and applies the
// chain rule from s to mu and sigma.
#pragma once

#include <gevchain/chain/detail/refusal.hpp>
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

namespace detail {

/// The type of a chain's margins.
template <class Chain>
using margins_of = std::remove_cvref_t<decltype(std::declval<const Chain&>().margins())>;

/// The type of a chain's dependence.
template <class Chain>
using dependence_of = std::remove_cvref_t<decltype(std::declval<const Chain&>().dependence())>;

/// The `likelihood_gradient` that suits a chain's margins.
template <class Chain, int Order = order_v<dependence_of<Chain>>>
using gradient_t =
    likelihood_gradient<std::conditional_t<gev<margins_of<Chain>>, double, Eigen::VectorXd>, Order>;

/// Returns a value whose derivatives are all 0, for a series of n blocks.
template <class Gradient>
Gradient flat_gradient(double value, std::size_t n) {
  Gradient gradient{.value = value};
  if constexpr (!std::same_as<decltype(gradient.location), double>) {
    gradient.location = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(n));
    gradient.scale = gradient.location;
    gradient.shape = gradient.location;
  }
  return gradient;
}

/// Adds to the derivative in the parameter of block t, which all blocks may share.
inline void add_at(double& derivative, std::size_t /*t*/, double term) { derivative += term; }
inline void add_at(Eigen::VectorXd& derivatives, std::size_t t, double term) {
  derivatives[static_cast<Eigen::Index>(t)] += term;
}

/// Adds `sign` times a piece's derivatives in mu, sigma and xi to `sum`. The piece starts at block
/// `first`. The 1 in the derivative in sigma comes from the density's term -log sigma.
template <class Gradient, class Chain>
void add_margin_derivatives(Gradient& sum, const piece& work, const Chain& chain, std::size_t first,
                            double sign) {
  const std::size_t count = to_size(work.count);
  for (std::size_t i = 0; i < count; ++i) {
    if (is_nan(work.s[i])) continue;
    const std::size_t t = first + i;
    const double weight = sign / chain.margin(t).scale();
    add_at(sum.location, t, -weight * work.d_s[i]);
    add_at(sum.scale, t, -weight * (1 + work.s[i] * work.d_s[i]));
    add_at(sum.shape, t, sign * work.d_xi[i]);
  }
}

/// Adds `sign` times the log-likelihood of `count` blocks from `first` to `sum`, with its
/// derivatives. Returns false if the margins' share is not finite.
template <int Order, class Chain, class View>
bool add_piece_gradient(gradient_t<Chain, Order>& sum, const Chain& chain, const View& y,
                        std::size_t first, int count, double sign) {
  piece work;
  const double log_scales = fill_piece(work, chain, y, first, count);
  double value = work.margins() - log_scales;
  if (!is_finite(value)) return false;
  if constexpr (Order == 0) {
    work.clear_pairs();
  } else {
    std::array<double, Order> d_dependence{};
    value += sum_dependence(work, rebind<double>(chain.dependence()), d_dependence.data());
    for (std::size_t k = 0; k < d_dependence.size(); ++k) {
      sum.dependence[k] += sign * d_dependence[k];
    }
  }
  sum.value += sign * value;
  work.differentiate();
  add_margin_derivatives(sum, work, chain, first, sign);
  return true;
}

/// Returns the gradient under a chain's margins, and under its dependence unless Order is 0.
template <int Order, class Chain, series_like S>
gradient_t<Chain, Order> gradient_at_order(const Chain& chain, const S& values) {
  const char* const function = "log_likelihood_gradient";
  const series_view<S> y(function, values);
  check_sizes(function, chain, y);
  auto sum = flat_gradient<gradient_t<Chain, Order>>(0, y.size());
  const auto add_piece = [&](std::size_t first, int count, double sign) {
    return add_piece_gradient<Order>(sum, chain, y, first, count, sign);
  };
  const bool is_complete = for_each_piece(y.size(), Order, add_piece);
  if (is_complete && is_finite(sum.value)) return sum;
  // The cause may be an infinity in the series, for which `observation` throws.
  for (std::size_t t = 0; t < y.size(); ++t) observation(function, y, t);
  return flat_gradient<gradient_t<Chain, Order>>(-inf, y.size());
}

/// Returns the gradient under a chain's margins alone. Any type but double is refused at compile
/// time.
template <class Chain, series_like S>
gradient_t<Chain, 0> independent_gradient(const Chain& chain, const S& values) {
  if constexpr (double_chain<Chain>) {
    return gradient_at_order<0>(chain, values);
  } else {
    refuse_scalar<typename Chain::value_type>();
    return {};
  }
}

}  // namespace detail

/// Computes the log-likelihood of a series and its analytic gradient, in double.
/// @param chain The margins and the dependence.
/// @param values The series, in which NaN marks a missing block.
/// @return A `likelihood_gradient`. Where the value is minus infinity, the derivatives are 0.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is shorter than the series.
template <class Margins, class Dependence, series_like S>
requires detail::double_chain<markov_gev<Margins, Dependence>>
auto log_likelihood_gradient(const markov_gev<Margins, Dependence>& chain, const S& values) {
  return detail::gradient_at_order<detail::order_v<Dependence>>(chain, values);
}

/// Returns `log_likelihood_gradient` of independent blocks that share the distribution `g`. Its
/// `dependence` is empty.
template <real_scalar T, series_like S>
likelihood_gradient<double, 0> log_likelihood_gradient(const gev_distribution<T>& g,
                                                       const S& values) {
  return detail::independent_gradient(detail::independent_chain(g), values);
}

}  // namespace gevchain
