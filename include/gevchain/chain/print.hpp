// Distributions, families and chains on a stream, each on part of a line and at its precision.
#pragma once

#include <gevchain/chain/forecast.hpp>
#include <gevchain/detail/text.hpp>
#include <gevchain/margins/unit_frechet.hpp>

namespace gevchain {

/// Writes `GEV(mu = 105, sigma = 19, xi = -0.1)`.
template <class Traits, real_scalar T>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const gev_distribution<T>& g) {
  using detail::primal;
  return out << "GEV(mu = " << primal(g.location()) << ", sigma = " << primal(g.scale())
             << ", xi = " << primal(g.shape()) << ')';
}

/// Writes `31.5`, `<1500`, `>36`, `900 to 1400` or `missing`.
template <class Traits, std::same_as<censored_block> Block>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const Block& block) {
  if (block.is_missing()) return out << "missing";
  if (block.is_exact()) return out << block.value();
  if (block.lower() == -detail::inf) return out << '<' << block.upper();
  if (block.upper() == detail::inf) return out << '>' << block.lower();
  return out << block.lower() << " to " << block.upper();
}

/// Writes `unit Frechet`.
template <class Traits, real_scalar T>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const unit_frechet<T>& /*margin*/) {
  return out << "unit Frechet";
}

/// Writes `logistic(alpha = 0.66)`.
template <class Traits, dependence_family D>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const D& d) {
  return out << detail::label_of<D>() << '(' << D::parameter.name << " = "
             << detail::primal(d.value()) << ')';
}

/// Writes both families.
template <class Traits, class First, class Second>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const second_order<First, Second>& d) {
  return out << d.first << " at lag 1 and " << d.second << " at lag 2";
}

/// Writes the margin, or the first of several, and the dependence.
template <class Traits, class Margins, class Dependence>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const markov_gev<Margins, Dependence>& chain) {
  return out << (detail::gev<Margins> ? "chain of " : "chain of margins that start from ")
             << chain.margin(0) << " with " << chain.dependence();
}

namespace detail {

template <class Traits, class D>
text_stream<Traits>& print_forecast(text_stream<Traits>& out, const char* kind, const D& d) {
  return out << kind << "(median = " << primal(median(d)) << ", 90% from "
             << primal(quantile(d, 0.05)) << " to " << primal(quantile(d, 0.95)) << ") on "
             << d.margin();
}

}  // namespace detail

/// Writes the median, the central 90% and the margin.
template <class Traits, class Margin, class Dependence>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const conditional_distribution<Margin, Dependence>& d) {
  return detail::print_forecast(out, "conditional", d);
}

/// Writes the median, the central 90% and the margin.
template <class Traits, class Dependence>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const forecast_distribution<Dependence>& d) {
  return detail::print_forecast(out, "forecast", d);
}

}  // namespace gevchain
