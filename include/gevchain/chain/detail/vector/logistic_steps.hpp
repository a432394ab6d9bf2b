// The share of the log-likelihood that a logistic chain of order 2 adds to that of order 1, on
// vector registers. The second copula joins what the pairs on either side of a block see from it.
#pragma once

#include <gevchain/chain/detail/vector/piece_pairs.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// Each pair's earlier block given the later, and its later block given the earlier, as l and x.
struct seen_blocks {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  signed_array<piece::buffer, 2> l;
  signed_array<piece::buffer, 2> x;
  signed_array<piece::buffer, 2> d_l;
};

template <bool WithGradient, any_pack pack>
GEVCHAIN_INLINE double sum_logistic_steps(piece& work, const bivariate_logistic<> first,
                                          const bivariate_logistic<> second, double* gradient) {
  using terms_type = bivariate_logistic<>::pair_terms<pack>;
  const int end = padded(work.count - 1);
  seen_blocks seen;
  log_sum<pack> total;
  pack least = 1.0;
  for (int i = 0; i < end; i += pack::size) {
    const block_pair<pack> pair = pair_at<pack>(work, i);
    const terms_type terms(first, pair);
    const pack present = are_present<pack>(work, i, 2);
    total.add(present, terms);
    const std::array<pack, 2> exponents = terms.conditional_exponents();
    for (const int side : {0, 1})
      select(present, exponents[to_size(side)], 1.0).store(&seen.x[side][i]);
  }
  for (const int side : {0, 1}) {
    for (int i = 0; i < end; i += pack::size) {
      const pack x = pack::load(&seen.x[side][i]);
      least = min(least, x);
      (-log(x)).store(&seen.l[side][i]);
    }
  }
  seen.x[1][end] = 1;
  seen.l[1][end] = seen.d_l[1][0] = 0;

  const bool joined = !is_independent(second);
  signed_array<pack, 2> by_alpha{0.0, 0.0};
  for (int i = 0; i < end && (joined || WithGradient); i += pack::size) {
    const pack back = pack::load(&seen.l[0][i]);
    const pack forth = pack::load(&seen.l[1][i + 1]);
    const block_pair<pack> pair{back, forth, pack::load(&seen.x[0][i]),
                                pack::load(&seen.x[1][i + 1]), back - forth};
    const terms_type terms(second, pair);
    const pack present = are_present<pack>(work, i, 3);
    if (joined) total.add(present, terms);
    if constexpr (WithGradient) {
      const auto [by_back, by_forth, by_parameter] = terms.partials();
      (joined ? present & by_back : 0.0).store(&seen.d_l[0][i]);
      (joined ? present & by_forth : 0.0).store(&seen.d_l[1][i + 1]);
      by_alpha[1] += present & by_parameter;
    }
  }

  for (int i = 0; i < end && WithGradient; i += pack::size) {
    const block_pair<pack> pair = pair_at<pack>(work, i);
    const terms_type terms(first, pair);
    const pack present = are_present<pack>(work, i, 2);
    const auto by_x = [&](int side) GEVCHAIN_INLINED {
      return -pack::load(&seen.d_l[side][i]) / pack::load(&seen.x[side][i]);
    };
    const std::array<pack, 3> own = terms.partials();
    const std::array<pack, 3> passed_on = terms.conditional_partials(by_x(0), by_x(1));
    (present & (own[0] + passed_on[0])).store(&work.d_l_as_earlier[i]);
    (present & (own[1] + passed_on[1])).store(&work.d_l_as_later[i + 1]);
    by_alpha[0] += present & (own[2] + passed_on[2]);
  }
  if constexpr (WithGradient) {
    for (const int k : {0, 1}) gradient[k] += by_alpha[k].sum();
  }
  // A conditional tail that has underflowed is left to the plain path.
  return !joined || least.least() > 1e-290 ? total.value() : not_a_number;
}

template <std::same_as<double> T>
double sum_dependence(piece& work, const second_order<bivariate_logistic<T>>& d, double* gradient) {
  if (gradient != nullptr) work.clear_pairs();
  return on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    return gradient == nullptr ? sum_logistic_steps<false, pack>(work, d.first, d.second, nullptr)
                               : sum_logistic_steps<true, pack>(work, d.first, d.second, gradient);
  });
}

}  // namespace gevchain::detail
