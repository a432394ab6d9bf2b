// The two ways to a series' log-likelihood: block by block in any scalar type, and on vector
// registers.
#pragma once

#include <gevchain/chain/detail/vector/piece_dependence.hpp>
#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

template <class Margins, class Dependence, series_like S>
void check_sizes(const char* function, const markov_gev<Margins, Dependence>& chain,
                 const series_view<S>& y) {
  check_at_least(function, "the length of the series", y.size(), 1);
  if constexpr (margin_range<Margins>) {
    const std::size_t margins = std::ranges::size(chain.margins());
    if (margins < y.size()) {
      raise_invalid(function, "the series has " + std::to_string(y.size()) +
                                  " blocks, but there are " + std::to_string(margins) + " margins");
    }
  }
}

/// The plain path: calls `visit` with the log density of each block given those before it.
template <real_scalar T, class Margins, class Dependence, class View, class Visit>
void for_each_term(const char* function, const markov_gev<Margins, Dependence>& chain,
                   const View& y, Visit visit) {
  const auto& dependence = rebind<T>(chain.dependence());
  history<T> past;
  for (std::size_t t = 0; t < y.size(); ++t) {
    const auto value = static_cast<T>(observation(function, y, t));
    if (is_nan(value)) {
      past = {};
      visit(T(0));
      continue;
    }
    const auto& margin = chain.margin(t);
    const T l = margin.gumbel_of(value);
    if (!is_interior(l)) {
      past = {};
      visit(T(-infinity<T>()));
      continue;
    }
    const T difference =
        gev<Margins> && past.known > 0
            ? gumbel_difference(margin, static_cast<T>(y[t - 1]), value, past.last, l)
            : T(past.last - l);
    visit(T(standard_log_density(l, math::exp(-l), T(margin.shape())) -
            T(math::log(margin.scale())) + step_log_ratio(dependence, past, l, difference)));
    past.push(l);
  }
}

/// Standardises blocks into a piece, and returns the sum of their log scales.
template <class Chain, class View>
double fill(piece& work, const Chain& chain, const View& y, std::size_t first, int count) {
  work.resize(count);
  double log_scales = 0;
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

/// The same for a constant margin, which needs no loop over single blocks but the copy.
template <class T, class Dependence, class View>
double fill(piece& work, const markov_gev<gev_distribution<T>, Dependence>& chain, const View& y,
            std::size_t first, int count) {
  work.resize(count);
  if constexpr (requires {
                  { y.data() } -> std::same_as<const double*>;
                }) {
    std::copy_n(y.data() + first, count, work.s.data());
  } else {
    for (int i = 0; i < count; ++i) work.s[i] = static_cast<double>(y[first + to_size(i)]);
  }
  const gev_distribution<> margin(chain.margins());
  const double observed = on_vectors([&work, margin]<class pack>() GEVCHAIN_INLINED {
    const double inverse_scale = 1 / margin.scale();
    pack sum = 0.0;
    for (int i = 0; i < work.count; i += pack::size) {
      const pack value = pack::load(&work.s[i]);
      const pack s = (value - margin.location()) * inverse_scale;
      // A NaN made here must not pass for a missing block.
      sum += is_present(value) & (1.0 + 0.0 * s);
      s.store(&work.s[i]);
      pack(margin.shape()).store(&work.xi[i]);
    }
    return sum.sum();
  });
  return observed * std::log(margin.scale());
}

/// The vector path. NaN asks for the plain one, which has the last word on errors, on infinities
/// and on blocks so near the endpoint that rounding would show.
template <class Margins, class Dependence, class View>
double vector_log_likelihood(const markov_gev<Margins, Dependence>& chain, const View& y) {
  const auto& dependence = rebind<double>(chain.dependence());
  piece work;
  double total = 0;
  const bool trusted =
      for_each_piece(y.size(), order_v<Dependence>, [&](std::size_t first, int count, double sign) {
        const double log_scales = fill(work, chain, y, first, count);
        const double margins = work.margins();
        if (!is_finite(margins) || work.closest * static_cast<double>(y.size()) < 0.01)
          return false;
        total += sign * (margins - log_scales + sum_dependence(work, dependence, nullptr));
        return true;
      });
  return trusted && is_finite(total) ? total : not_a_number;
}

}  // namespace gevchain::detail
