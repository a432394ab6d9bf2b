// The next block, given the last.
#pragma once

#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/dependence/conditional.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain {
namespace detail {

/// What block `next` depends on, among the blocks of y before it.
template <real_scalar T, class Margins, class Dependence, class View>
history<T> history_before(const markov_gev<Margins, Dependence>& chain, const View& y,
                          std::size_t next) {
  history<T> past;
  for (std::size_t t = next - std::min<std::size_t>(next, order_v<Dependence>); t < next; ++t) {
    if (is_nan(y[t])) {
      past = {};
    } else {
      past.push(chain.margin(t).gumbel_of(static_cast<T>(y[t])));
    }
  }
  return past;
}

/// The distribution of block `next`, given the blocks of y before it.
template <real_scalar T, class Margins, class Dependence, class View>
auto conditional_at(const markov_gev<Margins, Dependence>& chain, const View& y, std::size_t next) {
  const history<T> past = history_before<T>(chain, y, next);
  std::optional<T> last;
  if (gev<Margins> && past.known > 0) last = static_cast<T>(y[next - 1]);
  return make_conditional(gev_distribution<T>(chain.margin(next)), rebind<T>(chain.dependence()),
                          past, last);
}

}  // namespace detail

/// Returns the distribution of the block after a series. After a missing block the chain restarts,
/// so the result is then the margin.
/// @param chain The chain. Margins that vary must include that of the next block.
/// @param values The series, in which NaN marks a missing block.
/// @return A `conditional_distribution` on the data's scale.
/// @throws std::invalid_argument if a range of margins is too short.
template <class Margins, class Dependence, series_like S>
auto conditional_on(const markov_gev<Margins, Dependence>& chain, const S& values) {
  const detail::series_view<S> y("conditional_on", values);
  using T = detail::chain_result_t<markov_gev<Margins, Dependence>, S>;
  return detail::conditional_at<T>(chain, y, y.size());
}

/// Returns the distribution of the block after a given one, in a chain of first order.
/// @param chain The margins and the dependence.
/// @param last The given block, or NaN if it is missing.
/// @param t The index of the given block, from 0.
/// @return A `conditional_distribution` for block t + 1, on the data's scale.
/// @throws std::invalid_argument if `t` is negative or not whole, or a range of margins is too
///   short.
template <class Margins, dependence_family Dependence, real_scalar Y>
auto conditional_on(const markov_gev<Margins, Dependence>& chain, const Y& last, whole_number t) {
  using T = detail::result_t<typename markov_gev<Margins, Dependence>::value_type, Y>;
  struct {
    T value;
    const T& operator[](std::size_t /*t*/) const { return value; }
  } const y{static_cast<T>(last)};
  return detail::conditional_at<T>(chain, y,
                                   detail::to_size(t.at_least(0, "conditional_on", "t")) + 1);
}

/// This form is deleted, because a chain of second order needs the last two blocks. Pass them, or
/// the whole series, as a series.
template <class Margins, class First, class Second, real_scalar Y>
void conditional_on(const markov_gev<Margins, second_order<First, Second>>& chain,
                    const Y& last) = delete;

/// Returns `conditional_on(chain, last, 0)`, since a constant margin needs no index.
template <real_scalar T, dependence_family Dependence, real_scalar Y>
auto conditional_on(const markov_gev<gev_distribution<T>, Dependence>& chain, const Y& last) {
  return conditional_on(chain, last, 0);
}

}  // namespace gevchain
