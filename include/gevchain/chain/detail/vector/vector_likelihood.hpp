// The log-likelihood of a series in double, a piece at a time on vector registers.
// `log_likelihood` tries this first, and the gradient fills its pieces in the same way.
// chain/likelihood.hpp has the formula, and the plain loop against which this is tested.
#pragma once

#include <gevchain/chain/detail/vector/piece_dependence.hpp>
#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// Starts a piece with the s and xi of `count` blocks from `first`. Returns the sum of log sigma
/// over those that are observed.
template <class Chain, class View>
double fill_piece(piece& work, const Chain& chain, const View& y, std::size_t first, int count) {
  work.resize(count);
  double log_scales = 0;
  // Blocks often share a scale, so its reciprocal and its log are kept until it changes.
  double scale = not_a_number;
  double inverse_scale = 0;
  double log_scale = 0;
  for (int i = 0; i < count; ++i) {
    const auto value = static_cast<double>(y[first + to_size(i)]);
    if (is_nan(value)) {
      work.s[i] = value;
      work.xi[i] = 0;
      continue;
    }
    const auto& margin = chain.margin(first + to_size(i));
    if (margin.scale() != scale) {
      scale = margin.scale();
      inverse_scale = 1 / scale;
      log_scale = std::log(scale);
    }
    work.s[i] = (value - margin.location()) * inverse_scale;
    work.xi[i] = margin.shape();
    log_scales += log_scale;
  }
  return log_scales;
}

/// Does the same for a constant margin. It copies the values into `s`, and then standardises them
/// in place on vector registers.
template <class T, class Dependence, class View>
double fill_piece(piece& work, const markov_gev<gev_distribution<T>, Dependence>& chain,
                  const View& y, std::size_t first, int count) {
  work.resize(count);
  if constexpr (requires {
                  { y.data() } -> std::same_as<const double*>;
                }) {
    std::copy_n(y.data() + first, count, work.s.data());
  } else {
    for (int i = 0; i < count; ++i) work.s[i] = static_cast<double>(y[first + to_size(i)]);
  }
  const gev_distribution<> margin(chain.margins());
  const double observed_blocks = on_vectors([&work, margin]<class pack>() GEVCHAIN_INLINED {
    const double inverse_scale = 1 / margin.scale();
    pack observed = 0.0;
    for (int i = 0; i < work.count; i += pack::size) {
      const pack value = pack::load(&work.s[i]);
      const pack s = (value - margin.location()) * inverse_scale;
      // An observed block whose s has become NaN must not pass for a missing one. So each counts as
      // 1 if its s is finite, and otherwise makes the count NaN.
      const pack one_or_nan = 1.0 + 0.0 * s;
      observed += is_present(value) & one_or_nan;
      s.store(&work.s[i]);
      pack(margin.shape()).store(&work.xi[i]);
    }
    return observed.sum();
  });
  return observed_blocks * std::log(margin.scale());
}

/// Returns whether a block lies so near the endpoint that the rounding of 1 + xi s would show in
/// the log-likelihood of n blocks. A longer series has a greater sum, which hides more rounding.
inline bool is_too_near_endpoint(const piece& work, std::size_t n) {
  constexpr double limit = 0.01;
  return work.least_endpoint_margin * static_cast<double>(n) < limit;
}

/// Returns the log-likelihood, or NaN to ask for the plain loop. That has the last word on errors,
/// on infinities and on blocks very near the endpoint.
template <class Margins, class Dependence, class View>
double vector_log_likelihood(const markov_gev<Margins, Dependence>& chain, const View& y) {
  const auto& dependence = rebind<double>(chain.dependence());
  piece work;
  double total = 0;
  const auto add_piece = [&](std::size_t first, int count, double sign) {
    const double log_scales = fill_piece(work, chain, y, first, count);
    const double margins = work.margins();
    if (!is_finite(margins) || is_too_near_endpoint(work, y.size())) return false;
    const double copulas = sum_dependence(work, dependence, nullptr);
    total += sign * (margins - log_scales + copulas);
    return true;
  };
  const bool is_complete = for_each_piece(y.size(), order_v<Dependence>, add_piece);
  return is_complete && is_finite(total) ? total : not_a_number;
}

}  // namespace gevchain::detail
