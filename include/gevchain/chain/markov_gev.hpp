// The chain itself: GEV margins joined by a dependence family.
#pragma once

#include <gevchain/dependence/transition.hpp>
#include <gevchain/detail/series.hpp>
#include <gevchain/detail/whole_number.hpp>

namespace gevchain {
namespace detail {

template <class G>
concept gev = std::same_as<std::remove_cvref_t<G>,
                           gev_distribution<typename std::remove_cvref_t<G>::value_type>>;

template <class M>
concept margin_function = requires(const M& margins, std::size_t t) {
  { margins(t) } -> gev;
};

template <class M>
concept margin_range = indexed_range<M> && gev<element_t<M>>;

/// Element t of a range of margins.
template <indexed_range M>
decltype(auto) listed_margin(const M& margins, std::size_t t) {
  const auto count = static_cast<std::size_t>(std::ranges::size(margins));
  if (t >= count) {
    raise_invalid("markov_gev", "block " + std::to_string(t) + " needs a margin, but there are " +
                                    std::to_string(count) + " margins");
  }
  return std::ranges::begin(margins)[static_cast<std::ptrdiff_t>(t)];
}

template <class M>
decltype(auto) margin_at(const M& margins, std::size_t t) {
  if constexpr (gev<M>) {
    return margins;
  } else if constexpr (margin_function<M>) {
    return margins(t);
  } else {
    return listed_margin(margins, t);
  }
}

}  // namespace detail

/// A chain's margins take one of three forms. They are one `gev_distribution` for all blocks, or a
/// range with one for each block, or a function from the block's index (from 0) to its
/// `gev_distribution`. A range may go on past the series, for forecasts.
template <class M>
concept chain_margins = detail::gev<M> || detail::margin_function<M> || detail::margin_range<M>;

/// This is a Markov chain of block maxima with GEV margins. For minima, negate the series.
template <chain_margins Margins, chain_dependence Dependence>
class markov_gev {
  using margin_type = std::remove_cvref_t<decltype(detail::margin_at(std::declval<const Margins&>(),
                                                                     std::size_t{}))>;

 public:
  /// The richer of the margins' and the dependence's scalar types.
  using value_type =
      detail::promote_t<typename margin_type::value_type, typename Dependence::value_type>;

  /// Makes a chain, which keeps a copy of both arguments.
  /// @param margins One `gev_distribution`, a range of them, or a function of the block's index.
  /// @param dependence A family such as `bivariate_logistic`, or a `second_order` pair of them.
  markov_gev(Margins margins, Dependence dependence)
      : margins_(std::move(margins)), dependence_(std::move(dependence)) {}

  /// Returns the margins as they were given.
  const Margins& margins() const& { return margins_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  Margins margins() const&& { return margins_; }
  /// Returns the margin of the block with index `t`, from 0. In a chain for minima it stays
  /// negated: it is the distribution of minus the block.
  /// @throws std::invalid_argument if a range of margins has none at `t`.
  decltype(auto) margin(std::size_t t = 0) const { return detail::margin_at(margins_, t); }
  /// Returns the dependence that joins consecutive blocks.
  const Dependence& dependence() const& { return dependence_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  Dependence dependence() const&& { return dependence_; }

 private:
  Margins margins_;
  Dependence dependence_;
};

namespace detail {

/// A chain that computes in double, as all that uses a grid must.
template <class Chain>
concept double_chain = std::same_as<typename Chain::value_type, double>;

template <class Chain, class S>
using chain_result_t = result_t<typename Chain::value_type, typename series_view<S>::value_type>;

}  // namespace detail
}  // namespace gevchain
