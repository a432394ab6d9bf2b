// The sum of log c over the consecutive pairs of a piece, and its derivatives, on vector registers.
// This is the `sum_dependence` of a first-order chain whose family has pair terms (pair_terms.hpp).
// Pair i is blocks i and i + 1.
#pragma once

#include <gevchain/chain/detail/vector/pair_terms.hpp>
#include <gevchain/chain/detail/vector/piece.hpp>

namespace gevchain::detail {

/// Returns the pack of pairs that starts at pair i.
template <any_pack pack>
GEVCHAIN_INLINE block_pair<pack> pair_at(const piece& work, int i) {
  const pack l1 = pack::load(&work.l[i]);
  const pack l2 = pack::load(&work.l[i + 1]);
  return {l1, l2, pack::load(&work.x[i]), pack::load(&work.x[i + 1]), l1 - l2};
}

/// Returns the mask of the blocks from i that start `count` observed blocks in a row. A missing
/// block is NaN, and so is any sum that includes it.
template <any_pack pack>
GEVCHAIN_INLINE pack are_present(const piece& work, int i, int count) {
  pack sum = pack::load(&work.s[i]);
  for (int k = 1; k < count; ++k) sum += pack::load(&work.s[i + k]);
  return is_present(sum);
}

/// This adds up log densities of the form `sum() + log(factor())`. It multiplies several factors
/// together before it takes their log.
template <any_pack pack>
class log_density_sum {
 public:
  GEVCHAIN_INLINE log_density_sum() : total_(0.0), product_(1.0) {}

  /// Adds the log densities of `terms` in the lanes of the mask `present`.
  template <class Terms>
  GEVCHAIN_INLINE void add(const pack& present, const Terms& terms) {
    total_ += present & terms.sum();
    product_ = product_ * select(present, terms.factor(), 1.0);
    ++factors_;
    if (factors_ % factors_per_log == 0) {
      total_ += log(product_);
      product_ = 1.0;
    }
  }

  /// Returns the sum over all lanes.
  GEVCHAIN_INLINE double value() const {
    const bool product_is_empty = factors_ % factors_per_log == 0;
    return (product_is_empty ? total_ : total_ + log(product_)).sum();
  }

 private:
  /// Eight factors of at least epsilon cannot underflow.
  static constexpr unsigned factors_per_log = 8;

  pack total_;            // the sums, and the logs that have been taken
  pack product_;          // the factors whose log has not been taken yet
  unsigned factors_ = 0;  // the number of calls of `add`
};

/// Returns the sum over the pairs of a piece, where `terms_at(pair, i)` gives the terms of the pack
/// of pairs from i. It leaves any derivatives where `sum_dependence` does.
template <derivatives Derivatives, any_pack pack, class TermsAt>
GEVCHAIN_INLINE double sum_pair_terms(piece& work, const TermsAt& terms_at, double* gradient) {
  const int pairs = work.count - 1;
  log_density_sum<pack> total;
  pack d_parameter_sum = 0.0;
  for (int i = 0; i < pairs; i += pack::size) {
    const pack present = are_present<pack>(work, i, 2);
    const block_pair<pack> pair = pair_at<pack>(work, i);
    const auto terms = terms_at(pair, i);
    total.add(present, terms);
    if constexpr (Derivatives == derivatives::wanted) {
      const auto [d_l1, d_l2, d_parameter] = terms.partials();
      (present & d_l1).store(&work.d_l_as_earlier[i]);
      (present & d_l2).store(&work.d_l_as_later[i + 1]);
      d_parameter_sum += present & d_parameter;
    }
  }
  if constexpr (Derivatives == derivatives::wanted) *gradient += d_parameter_sum.sum();
  return total.value();
}

/// This is the kernel for any family that has pair terms.
template <derivatives Derivatives, any_pack pack, vectorized_family D>
GEVCHAIN_INLINE double sum_pairs(piece& work, const D d, double* gradient) {
  const auto terms_at = [&](const block_pair<pack>& pair, int /*i*/)
                            GEVCHAIN_INLINED { return pair_terms_t<D, pack>(d, pair); };
  return sum_pair_terms<Derivatives, pack>(work, terms_at, gradient);
}

/// The logistic kernel first computes every pair's `power_ratio`, in a loop of its own. Less of
/// each loop then waits on an earlier result, which keeps the processor busier.
template <derivatives Derivatives, any_pack pack>
GEVCHAIN_INLINE double sum_pairs(piece& work, const bivariate_logistic<> d, double* gradient) {
  using terms_type = pair_terms_t<bivariate_logistic<>, pack>;
  const int pairs = work.count - 1;
  alignas(64) piece::buffer ratios;
  for (int i = 0; i < pairs; i += pack::size) {
    terms_type::power_ratio(d, pair_at<pack>(work, i)).store(&ratios[i]);
  }
  const auto terms_at = [&](const block_pair<pack>& pair, int i) GEVCHAIN_INLINED {
    return terms_type(d, pair, pack::load(&ratios[i]));
  };
  return sum_pair_terms<Derivatives, pack>(work, terms_at, gradient);
}

/// Returns the sum of the log copula densities, as piece_dependence.hpp describes. At independence
/// that is exactly 0, but the derivative in the parameter is not.
template <vectorized_family D>
double sum_dependence(piece& work, const D& d, double* gradient) {
  if (gradient == nullptr) {
    if (is_independent(d)) return 0;
    return on_vectors([&]<class pack>() GEVCHAIN_INLINED {
      return sum_pairs<derivatives::skipped, pack>(work, d, nullptr);
    });
  }
  work.clear_pairs();
  const double total = on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    return sum_pairs<derivatives::wanted, pack>(work, d, gradient);
  });
  return is_independent(d) ? 0 : total;
}

}  // namespace gevchain::detail
