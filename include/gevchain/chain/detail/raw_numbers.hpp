// Evaluates a chain at parameters that may be invalid, for the functions of chain/unchecked.hpp.
// Each invalid parameter is noted and replaced by a harmless one. The evaluation so runs to its
// end, and still reports what is wrong with the series.
#pragma once

#include <gevchain/chain/gradient.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/margins/gev_parameters.hpp>

namespace gevchain::detail {

template <class P>
inline constexpr bool is_gev_parameters = false;
template <class T>
inline constexpr bool is_gev_parameters<gev_parameters<T>> = true;

template <class M>
concept parameters_function =
    is_gev_parameters<std::remove_cvref_t<std::invoke_result_t<const M&, std::size_t>>>;

template <class M>
concept parameters_range = indexed_range<M> && is_gev_parameters<element_t<M>>;

/// Returns the distribution. For invalid parameters it returns a stand-in and clears `valid`.
template <real_scalar T>
gev_distribution<T> distribution_or_any(const gev_parameters<T>& p, bool& valid) {
  if (p.is_valid()) return {p.location, p.scale, p.shape};
  valid = false;
  return {0, 1, 0};
}

/// The same for all blocks. Margins that vary are checked only as they are used, so those of
/// missing blocks may be anything.
template <class Margins>
auto margins_or_any(const Margins& margins, bool& valid) {
  if constexpr (is_gev_parameters<Margins>) {
    return distribution_or_any(margins, valid);
  } else if constexpr (parameters_function<Margins>) {
    return [&](std::size_t t) { return distribution_or_any(margins(t), valid); };
  } else {
    return [&](std::size_t t) { return distribution_or_any(listed_margin(margins, t), valid); };
  }
}

template <template <class> class Family, real_scalar T>
auto dependence_or_any(const T& value, bool& valid) {
  using plain = plain_t<T>;
  const parameter_range& range = Family<plain>::parameter;
  if (range.contains(value)) return Family<plain>(static_cast<plain>(value));
  valid = false;
  return Family<plain>(plain(range.independence));
}

template <template <class> class Family, real_scalar T>
auto dependence_or_any(const std::array<T, 2>& values, bool& valid) {
  return second_order{dependence_or_any<Family>(values[0], valid),
                      dependence_or_any<Family>(values[1], valid)};
}

// `rule_out` turns each kind of result into that of parameters with no likelihood.

template <real_scalar T>
void rule_out(T& total) {
  total = -infinity<T>();
}

template <real_scalar T>
void rule_out(std::vector<T>& terms) {
  for (T& term : terms) rule_out(term);
}

template <class PerMargin, int Order>
void rule_out(likelihood_gradient<PerMargin, Order>& gradient) {
  gradient.value = -inf;
  gradient.dependence = {};
  for (PerMargin* derivative : {&gradient.location, &gradient.scale, &gradient.shape}) {
    if constexpr (std::same_as<PerMargin, double>) {
      *derivative = 0;
    } else {
      derivative->setZero();
    }
  }
}

template <class Result>
bool holds_nan(const Result& result) {
  if constexpr (real_scalar<Result>) {
    return detail::is_nan(result);
  } else if constexpr (indexed_range<Result>) {
    return std::any_of(result.begin(), result.end(), holds_nan<element_t<Result>>);
  } else {
    return is_nan(result.value);
  }
}

/// Returns `evaluate(chain)`, which is ruled out if a parameter is invalid.
template <template <class> class Family, class Margins, class Value, class Evaluate>
auto at_raw_numbers(const Margins& margins, const Value& value, const Evaluate& evaluate) {
  bool valid = true;
  auto result =
      evaluate(markov_gev{margins_or_any(margins, valid), dependence_or_any<Family>(value, valid)});
  if (!valid || holds_nan(result)) rule_out(result);
  return result;
}

}  // namespace gevchain::detail
