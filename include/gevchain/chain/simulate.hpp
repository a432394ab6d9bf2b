// Random paths of the chain.
#pragma once

#include <gevchain/chain/markov_gev.hpp>

namespace gevchain {
namespace detail {

/// The next block on the Gumbel scale: by the family's own shortcut, or else by inversion.
template <class D, class T, class Generator>
T step_draw(const D& d, const history<T>& past, Generator& rng) {
  if constexpr (requires { d.conditional_draw(past.last, rng); }) {
    if (!forgets(d, past)) return d.conditional_draw(past.last, rng);
  }
  return step_quantile(d, past, log_uniform<T>(rng));
}

}  // namespace detail

/// Simulates a path of the chain. The first block is drawn from its margin.
/// @param chain The margins and the dependence.
/// @param n The number of blocks.
/// @param rng The generator, which is advanced.
/// @return A std::vector of the blocks.
/// @throws std::invalid_argument if `n` is negative, or a range of margins is too short.
template <class Margins, class Dependence, std::integral N,
          std::uniform_random_bit_generator Generator>
auto simulate(const markov_gev<Margins, Dependence>& chain, N n, Generator& rng) {
  using T = typename markov_gev<Margins, Dependence>::value_type;
  detail::check_at_least("simulate", "n", n, 0);
  const auto& dependence = detail::rebind<T>(chain.dependence());
  std::vector<T> path(static_cast<std::size_t>(n));
  detail::history<T> past;
  for (std::size_t t = 0; t < path.size(); ++t) {
    past.push(step_draw(dependence, past, rng));
    path[t] = chain.margin(t).value_of(past.last);
  }
  return path;
}

}  // namespace gevchain
