// Variates from the caller's generator.
#pragma once

#include <gevchain/detail/math.hpp>

#include <cstdint>
#include <random>
#include <vector>

namespace gevchain::detail {

/// Uniform on (0, 1), never at an end.
template <std::uniform_random_bit_generator Generator>
double open_uniform(Generator& rng) {
  const std::uint64_t bits = std::uniform_int_distribution<std::uint64_t>{}(rng) >> 12U;
  return (static_cast<double>(static_cast<std::int64_t>(bits)) + 0.5) * 0x1p-52;
}

/// The log of a uniform variate: minus a unit exponential one.
template <real_scalar T = double, std::uniform_random_bit_generator Generator>
T log_uniform(Generator& rng) {
  return T(static_cast<primal_t<T>>(std::log(open_uniform(rng))));
}

/// The generator of one task's own stream.
using stream = std::mt19937_64;

/// A seed for each task, drawn before any starts, so that threads cannot change the result.
template <std::uniform_random_bit_generator Generator>
std::vector<std::uint64_t> draw_seeds(Generator& rng, std::size_t count) {
  std::vector<std::uint64_t> seeds(count);
  for (auto& seed : seeds) seed = std::uniform_int_distribution<std::uint64_t>{}(rng);
  return seeds;
}

}  // namespace gevchain::detail
