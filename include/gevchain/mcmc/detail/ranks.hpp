// Rank normalisation, for the convergence diagnostics: the order of many draws, and the normal
// scores of their ranks.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/normal.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace gevchain::detail {

/// Finite values, ordered by bucket. The buckets cut the values' range into equal lengths, and a
/// radix sort of two digits orders them.
class bucket_order {
 public:
  explicit bucket_order(const std::vector<double>& values) : keys_(values.size()) {
    fill_keys(values);
    signed_vector<std::uint64_t> scratch(keys_.size());
    sort_by_digit(index_bits, scratch);
    sort_by_digit(index_bits + digit_bits, scratch);
  }

  /// Returns the index of the value that comes at place k.
  std::size_t index_at(std::size_t k) const { return keys_[k] & index_mask; }

  /// Returns the first place of the bucket that holds place k.
  std::ptrdiff_t bucket_begin(std::ptrdiff_t k) const {
    std::ptrdiff_t begin = k;
    while (begin > 0 && bucket_at(begin - 1) == bucket_at(k)) --begin;
    return begin;
  }

  /// Returns the place after the last of that bucket.
  std::ptrdiff_t bucket_end(std::ptrdiff_t k) const {
    std::ptrdiff_t end = k;
    while (end < std::ssize(keys_) && bucket_at(end) == bucket_at(k)) ++end;
    return end;
  }

 private:
  static constexpr unsigned digit_bits = 11;  // so that a digit's counts stay in the first cache
  static constexpr unsigned bucket_bits = 2 * digit_bits;
  static constexpr unsigned index_bits = 64 - bucket_bits;
  static constexpr std::uint64_t digit_mask = (1U << digit_bits) - 1;
  static constexpr std::uint64_t index_mask = (std::uint64_t{1} << index_bits) - 1;

  std::uint64_t bucket_at(std::ptrdiff_t k) const { return keys_[k] >> index_bits; }

  /// Gives each value its key. If the range is too short or too long to cut, all share one bucket.
  void fill_keys(const std::vector<double>& values) {
    constexpr unsigned last_bucket = (1U << bucket_bits) - 1;
    double least = inf;
    double most = -inf;
    for (const double value : values) {
      least = std::min(least, value);
      most = std::max(most, value);
    }
    const double buckets_per_unit = last_bucket / (most - least);
    const bool can_cut = buckets_per_unit > 0 && buckets_per_unit < inf;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double position = can_cut ? (values[i] - least) * buckets_per_unit : 0;
      const std::uint64_t bucket = static_cast<std::uint32_t>(position);
      keys_[i] = (bucket << index_bits) | i;
    }
  }

  /// Makes a stable counting sort of the keys, by the digit that starts at this bit.
  void sort_by_digit(unsigned first_bit, signed_vector<std::uint64_t>& scratch) {
    const auto digit_of = [=](std::uint64_t key) { return (key >> first_bit) & digit_mask; };
    std::array<std::size_t, digit_mask + 1> counts{};
    for (const std::uint64_t key : keys_) ++counts[digit_of(key)];
    std::array<std::size_t, digit_mask + 1> next_places;
    std::exclusive_scan(counts.begin(), counts.end(), next_places.begin(), std::size_t{0});
    for (const std::uint64_t key : keys_) {
      std::size_t& place = next_places[digit_of(key)];
      scratch[place] = key;
      ++place;
    }
    keys_.swap(scratch);
  }

  // Each key has a value's bucket in its high bits, and the value's index in the rest.
  signed_vector<std::uint64_t> keys_;
};

/// Returns the indices of finite values, from that of the least to that of the greatest. Ordering
/// them by bucket first leaves few to compare, and takes a sixth of the time of std::sort alone.
inline std::vector<std::size_t> rising_order(const std::vector<double>& values) {
  const bucket_order buckets(values);
  std::vector<std::size_t> order(values.size());
  for (std::size_t k = 0; k < order.size(); ++k) order[k] = buckets.index_at(k);
  // Values that share a bucket are mostly repeats of one draw, and so are in order already. Only
  // the other buckets are sorted.
  const auto is_less = [&](std::size_t a, std::size_t b) { return values[a] < values[b]; };
  auto misplaced = std::is_sorted_until(order.begin(), order.end(), is_less);
  while (misplaced != order.end()) {
    const std::ptrdiff_t place = misplaced - order.begin();
    const auto begin = order.begin() + buckets.bucket_begin(place);
    const auto end = order.begin() + buckets.bucket_end(place);
    std::sort(begin, end, is_less);
    misplaced = std::is_sorted_until(end, order.end(), is_less);
  }
  return order;
}

/// Returns each value's rank, from 1, given their `rising_order`. Ties share their mean rank. Ones
/// pad the result to a whole number of packs.
inline std::vector<double> padded_ranks(const std::vector<double>& values,
                                        const std::vector<std::size_t>& order) {
  const std::ptrdiff_t size = std::ssize(order);
  const auto index_at = [&](std::ptrdiff_t k) { return order[to_size(k)]; };
  std::vector<double> ranks(to_size((size + widest_pack - 1) / widest_pack * widest_pack), 1.0);
  // A rank is the mean of the first and the last place of its ties. A pass in each direction finds
  // those without a branch.
  std::ptrdiff_t first = 0;
  for (std::ptrdiff_t k = 0; k < size; ++k) {
    first = values[index_at(k)] == values[index_at(first)] ? first : k;
    ranks[index_at(k)] = static_cast<double>(first);
  }
  std::ptrdiff_t last = size - 1;
  for (std::ptrdiff_t k = size - 1; k >= 0; --k) {
    last = values[index_at(k)] == values[index_at(last)] ? last : k;
    double& rank = ranks[index_at(k)];
    rank = (rank + static_cast<double>(last)) / 2 + 1;
  }
  return ranks;
}

/// Returns Blom's (1958) normal score of each value's rank among n, which is the normal quantile at
/// (rank - 3/8) / (n + 1/4). `order` is the values' `rising_order`.
inline std::vector<double> rank_scores(const std::vector<double>& values,
                                       const std::vector<std::size_t>& order) {
  std::vector<double> scores = padded_ranks(values, order);
  on_vectors([&scores, n = static_cast<double>(order.size())]<class pack>() GEVCHAIN_INLINED {
    for (std::size_t i = 0; i < scores.size(); i += pack::size) {
      // The fitted quantile is for the lower tail, so a high rank is counted from the top.
      const pack rank = pack::load(&scores[i]);
      const pack from_top = n + 1 - rank;
      const pack t_squared = -2.0 * log((min(rank, from_top) - 0.375) * (1 / (n + 0.25)));
      const pack t = t_squared * inverse_sqrt(t_squared);
      const pack lower_score = fitted_normal_quantile(t, inverse_sqrt(t));
      select(rank < from_top, lower_score, -lower_score).store(&scores[i]);
    }
  });
  scores.resize(order.size());
  return scores;
}

}  // namespace gevchain::detail
