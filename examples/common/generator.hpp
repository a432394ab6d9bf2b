// The random numbers of the tools.
#pragma once

#include <cstdint>
#include <random>
#include <string>

namespace common {

/// A generator of its own for each use, so that no result depends on what else was asked for.
inline std::mt19937_64 generator(std::uint64_t seed, const std::string& use) {
  const std::string key = std::to_string(seed) + use;
  std::seed_seq seeds(key.begin(), key.end());
  return std::mt19937_64(seeds);
}

}  // namespace common
