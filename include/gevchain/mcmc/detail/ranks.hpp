// The order of many draws, and the normal scores of their ranks.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/normal.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace gevchain::detail {

/// The places of finite values in rising order. A radix sort of their positions between the least
/// and the greatest leaves few to compare, and takes a sixth of the time of std::sort alone.
inline std::vector<std::size_t> rising_order(const std::vector<double>& values) {
  constexpr unsigned digit = 11;  // so that a digit's counts stay in the first cache
  constexpr unsigned index_bits = 64 - 2 * digit;
  constexpr std::uint64_t digit_mask = (1U << digit) - 1;
  double least = inf;
  double most = -inf;
  for (const double value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  const double stretch = ((1U << 2 * digit) - 1) / (most - least);
  signed_vector<std::uint64_t> items(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double position = stretch > 0 && stretch < inf ? (values[i] - least) * stretch : 0;
    items[i] = std::uint64_t{static_cast<std::uint32_t>(position)} << index_bits | i;
  }
  signed_vector<std::uint64_t> moved(items.size());
  for (const unsigned shift : {index_bits, index_bits + digit}) {
    std::array<std::size_t, digit_mask + 1> starts{};
    for (const std::uint64_t item : items) ++starts[item >> shift & digit_mask];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::size_t{0});
    for (const std::uint64_t item : items) moved[starts[item >> shift & digit_mask]++] = item;
    items.swap(moved);
  }
  moved = {};
  std::vector<std::size_t> order(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) order[i] = items[i] << 2 * digit >> 2 * digit;
  // Values that share a position are mostly repeats of one draw, and so in order already.
  const auto is_less = [&](std::size_t a, std::size_t b) { return values[a] < values[b]; };
  for (auto next = order.begin();
       (next = std::is_sorted_until(next, order.end(), is_less)) != order.end();) {
    const std::uint64_t position = items[next - order.begin()] >> index_bits;
    auto first = next;
    while (first != order.begin() && items[first - order.begin() - 1] >> index_bits == position)
      --first;
    while (next != order.end() && items[next - order.begin()] >> index_bits == position) ++next;
    std::sort(first, next, is_less);
  }
  return order;
}

/// Blom's normal score of each value's rank; ties share their mean rank.
inline std::vector<double> rank_scores(const std::vector<double>& values,
                                       const std::vector<std::size_t>& order) {
  const std::size_t size = order.size();
  // Each rank is the mean of the first and the last of its ties, found without a branch.
  std::vector<double> scores((size + widest_pack - 1) / widest_pack * widest_pack, 1.0);
  for (std::size_t i = 0, first = 0; i < size; ++i) {
    first = values[order[i]] == values[order[first]] ? first : i;
    scores[order[i]] = static_cast<double>(static_cast<std::int64_t>(first));
  }
  for (std::size_t i = size, last = size - 1; i-- > 0;) {
    last = values[order[i]] == values[order[last]] ? last : i;
    scores[order[i]] =
        (scores[order[i]] + static_cast<double>(static_cast<std::int64_t>(last))) / 2 + 1;
  }
  on_vectors([&scores, n = static_cast<double>(size)]<class pack>() GEVCHAIN_INLINED {
    for (std::size_t i = 0; i < scores.size(); i += pack::size) {
      const pack rank = pack::load(&scores[i]);
      const pack mirrored = n + 1 - rank;
      const pack square = -2.0 * log((min(rank, mirrored) - 0.375) * (1 / (n + 0.25)));
      const pack t = square * inverse_sqrt(square);
      const pack q = fitted_normal_quantile(t, inverse_sqrt(t));
      select(rank < mirrored, q, -q).store(&scores[i]);
    }
  });
  scores.resize(size);
  return scores;
}

}  // namespace gevchain::detail
