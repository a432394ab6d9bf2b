// The `sum_dependence` of a logistic chain of order 2, on vector registers.
// dependence/second_order.hpp has the formula. The kernel passes over a piece in turn to:
//
//   1. sum log c1 over the pairs, and find the cdf of each block of a pair given the other;
//   2. take those conditional cdfs to the Gumbel scale;
//   3. sum log c2 over the triples. For blocks i to i + 2, the second copula joins the earlier
//      block of pair i to the later block of pair i + 1, each given the block between;
//   4. for a gradient, carry the derivatives of log c2 back through the first copula.
#pragma once

#include <gevchain/chain/detail/vector/piece_pairs.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/dependence/second_order.hpp>

namespace gevchain::detail {

/// This holds one block of each pair, as its cdf u given the other block of that pair.
struct conditioned_blocks {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  piece::buffer l;           // -log(-log u)
  piece::buffer x;           // -log u, or 1 where the pair has a missing block
  piece::buffer d_l;         // the derivative of the sum of log c2 in l
};

/// This holds both blocks of each pair in that way.
struct conditioned_pairs {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  conditioned_blocks earlier;
  conditioned_blocks later;
  int end;  // the number of pairs, padded
};

/// Pass 1 adds each pair's log c1 to `total`, and sets the x of its conditioned blocks.
template <any_pack pack>
GEVCHAIN_INLINE void sum_first_copula(const piece& work, const bivariate_logistic<>& first,
                                      conditioned_pairs& pairs, log_density_sum<pack>& total) {
  const int end = pairs.end;
  for (int i = 0; i < end; i += pack::size) {
    const block_pair<pack> pair = pair_at<pack>(work, i);
    const pair_terms_t<bivariate_logistic<>, pack> terms(first, pair);
    const pack present = are_present<pack>(work, i, 2);
    total.add(present, terms);
    const auto [x_earlier, x_later] = terms.conditional_exponents();
    select(present, x_earlier, 1.0).store(&pairs.earlier.x[i]);
    select(present, x_later, 1.0).store(&pairs.later.x[i]);
  }
}

/// Pass 2 sets each l from its x. It returns the least x of each lane, or 1 if that is less.
template <any_pack pack>
GEVCHAIN_INLINE pack set_gumbel_scale(conditioned_blocks& blocks, int end) {
  pack least_x = 1.0;
  for (int i = 0; i < end; i += pack::size) {
    const pack x = pack::load(&blocks.x[i]);
    least_x = min(least_x, x);
    (-log(x)).store(&blocks.l[i]);
  }
  return least_x;
}

/// Pass 3 adds each triple's log c2 to `total`. For a gradient it sets each `d_l`, and returns the
/// derivative in the second alpha. At independence, that alone is not 0.
template <derivatives Derivatives, any_pack pack>
GEVCHAIN_INLINE pack sum_second_copula(const piece& work, const bivariate_logistic<>& second,
                                       conditioned_pairs& pairs, log_density_sum<pack>& total) {
  const int end = pairs.end;
  // The last pack reads one pair past the end, and no triple ends with the first pair.
  pairs.later.x[end] = 1;
  pairs.later.l[end] = 0;
  pairs.later.d_l[0] = 0;
  const bool is_dependent = !is_independent(second);
  pack d_alpha_sum = 0.0;
  for (int i = 0; i < end; i += pack::size) {
    const pack l1 = pack::load(&pairs.earlier.l[i]);
    const pack l2 = pack::load(&pairs.later.l[i + 1]);
    const block_pair<pack> outer{l1, l2, pack::load(&pairs.earlier.x[i]),
                                 pack::load(&pairs.later.x[i + 1]), l1 - l2};
    const pair_terms_t<bivariate_logistic<>, pack> terms(second, outer);
    const pack present = are_present<pack>(work, i, 3);
    if (is_dependent) total.add(present, terms);
    if constexpr (Derivatives == derivatives::wanted) {
      const auto [d_l1, d_l2, d_alpha] = terms.partials();
      (is_dependent ? present & d_l1 : 0.0).store(&pairs.earlier.d_l[i]);
      (is_dependent ? present & d_l2 : 0.0).store(&pairs.later.d_l[i + 1]);
      d_alpha_sum += present & d_alpha;
    }
  }
  return d_alpha_sum;
}

/// Returns the derivative of the sum of log c2 in the x of the blocks from i, where l = -log x.
template <any_pack pack>
GEVCHAIN_INLINE pack derivative_in_x(const conditioned_blocks& blocks, int i) {
  return -pack::load(&blocks.d_l[i]) / pack::load(&blocks.x[i]);
}

/// Pass 4 leaves the derivatives in l in the piece, and returns that in the first alpha. Each is
/// the derivative of log c1, plus what the chain rule brings from log c2.
template <any_pack pack>
GEVCHAIN_INLINE pack differentiate_first_copula(piece& work, const bivariate_logistic<>& first,
                                                const conditioned_pairs& pairs) {
  const int end = pairs.end;
  pack d_alpha_sum = 0.0;
  for (int i = 0; i < end; i += pack::size) {
    const block_pair<pack> pair = pair_at<pack>(work, i);
    const pair_terms_t<bivariate_logistic<>, pack> terms(first, pair);
    const pack present = are_present<pack>(work, i, 2);
    const auto [c1_d_l1, c1_d_l2, c1_d_alpha] = terms.partials();
    const auto [c2_d_l1, c2_d_l2, c2_d_alpha] = terms.conditional_partials(
        derivative_in_x<pack>(pairs.earlier, i), derivative_in_x<pack>(pairs.later, i));
    (present & (c1_d_l1 + c2_d_l1)).store(&work.d_l_as_earlier[i]);
    (present & (c1_d_l2 + c2_d_l2)).store(&work.d_l_as_later[i + 1]);
    d_alpha_sum += present & (c1_d_alpha + c2_d_alpha);
  }
  return d_alpha_sum;
}

/// This is the whole kernel. It returns NaN if a conditional upper tail has underflowed, which
/// leaves the series to the plain likelihood.
template <derivatives Derivatives, any_pack pack>
GEVCHAIN_INLINE double sum_logistic_steps(piece& work, const bivariate_logistic<> first,
                                          const bivariate_logistic<> second, double* gradient) {
  constexpr double least_trusted_x = 1e-290;
  conditioned_pairs pairs;
  pairs.end = padded(work.count - 1);
  log_density_sum<pack> total;
  sum_first_copula(work, first, pairs, total);
  const pack least_earlier_x = set_gumbel_scale<pack>(pairs.earlier, pairs.end);
  const pack least_later_x = set_gumbel_scale<pack>(pairs.later, pairs.end);
  const double least_x = min(least_earlier_x, least_later_x).least();
  if constexpr (Derivatives == derivatives::wanted) {
    const pack d_second_alpha = sum_second_copula<Derivatives>(work, second, pairs, total);
    const pack d_first_alpha = differentiate_first_copula<pack>(work, first, pairs);
    gradient[0] += d_first_alpha.sum();
    gradient[1] += d_second_alpha.sum();
  } else if (!is_independent(second)) {
    sum_second_copula<Derivatives>(work, second, pairs, total);
  }
  return is_independent(second) || least_x > least_trusted_x ? total.value() : not_a_number;
}

/// Returns the sum of log c1 and log c2, as piece_dependence.hpp describes. It is a template so
/// that only a program which calls it compiles the kernel.
template <std::same_as<double> T>
double sum_dependence(piece& work, const second_order<bivariate_logistic<T>>& d, double* gradient) {
  if (gradient != nullptr) work.clear_pairs();
  return on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    if (gradient == nullptr) {
      return sum_logistic_steps<derivatives::skipped, pack>(work, d.first, d.second, nullptr);
    }
    return sum_logistic_steps<derivatives::wanted, pack>(work, d.first, d.second, gradient);
  });
}

}  // namespace gevchain::detail
