// Uniform variates and seeds from the caller's generator, for everything that simulates.
#pragma once

#include <gevchain/detail/math.hpp>

#include <cstdint>
#include <random>
#include <vector>

namespace gevchain::detail {

/// Draws a uniform variate on (0, 1). It is the middle of one of 2^52 equal cells, so it is never
/// at an end.
template <std::uniform_random_bit_generator Generator>
double open_uniform(Generator& rng) {
  const std::uint64_t bits = std::uniform_int_distribution<std::uint64_t>{}(rng);
  const auto cell = static_cast<std::int64_t>(bits >> 12U);
  return (static_cast<double>(cell) + 0.5) * 0x1p-52;
}

/// Draws the log of a uniform variate, which is minus a unit exponential one.
template <real_scalar T = double, std::uniform_random_bit_generator Generator>
T log_uniform(Generator& rng) {
  return T(static_cast<primal_t<T>>(std::log(open_uniform(rng))));
}

/// The generator that a task makes from its seed, so that it has random numbers of its own.
using stream = std::mt19937_64;

/// Draws a seed for each task before any starts, so that threads cannot change the result.
template <std::uniform_random_bit_generator Generator>
std::vector<std::uint64_t> draw_seeds(Generator& rng, std::size_t count) {
  std::vector<std::uint64_t> seeds(count);
  for (auto& seed : seeds) seed = std::uniform_int_distribution<std::uint64_t>{}(rng);
  return seeds;
}

}  // namespace gevchain::detail
