// A first-order chain's share of the log-likelihood, for a family that has `pair_terms`.
#pragma once

#include <gevchain/chain/detail/vector/pair_terms.hpp>
#include <gevchain/chain/detail/vector/piece.hpp>

namespace gevchain::detail {

/// A pack of blocks from i, each with the block after it.
template <any_pack pack>
GEVCHAIN_INLINE block_pair<pack> pair_at(const piece& work, int i) {
  const pack l1 = pack::load(&work.l[i]);
  const pack l2 = pack::load(&work.l[i + 1]);
  return {l1, l2, pack::load(&work.x[i]), pack::load(&work.x[i + 1]), l1 - l2};
}

/// The mask of the blocks from i that start so many observed blocks in a row.
template <any_pack pack>
GEVCHAIN_INLINE pack are_present(const piece& work, int i, int count) {
  pack sum = pack::load(&work.s[i]);
  for (int k = 1; k < count; ++k) sum += pack::load(&work.s[i + k]);
  return is_present(sum);
}

/// A sum of log densities that takes one log for many factors.
template <any_pack pack>
class log_sum {
 public:
  GEVCHAIN_INLINE log_sum() : total_(0.0), product_(1.0) {}

  template <class Terms>
  GEVCHAIN_INLINE void add(const pack& present, const Terms& terms) {
    total_ += present & terms.sum();
    product_ = product_ * select(present, terms.factor(), 1.0);
    // Eight factors of at least epsilon cannot underflow.
    if (++factors_ % 8 != 0) return;
    total_ += log(product_);
    product_ = 1.0;
  }

  GEVCHAIN_INLINE double value() const {
    return (factors_ % 8 == 0 ? total_ : total_ + log(product_)).sum();
  }

 private:
  pack total_;
  pack product_;
  unsigned factors_ = 0;
};

template <bool WithGradient, any_pack pack, vectorized_family D>
GEVCHAIN_INLINE double sum_pairs(piece& work, const D d, double* gradient) {
  using terms_type = pair_terms_t<D, pack>;
  constexpr bool has_stages = requires { &terms_type::first_stage; };
  const int pairs = work.count - 1;
  if constexpr (has_stages) {
    for (int i = 0; i < pairs; i += pack::size)
      terms_type::first_stage(d, pair_at<pack>(work, i)).store(&work.d_s[i]);  // not yet in use
  }
  log_sum<pack> total;
  pack d_parameter = 0.0;
  for (int i = 0; i < pairs; i += pack::size) {
    const pack present = are_present<pack>(work, i, 2);
    const block_pair<pack> pair = pair_at<pack>(work, i);
    const terms_type terms = [&]() GEVCHAIN_INLINED {
      if constexpr (has_stages) {
        return terms_type(d, pair, pack::load(&work.d_s[i]));
      } else {
        return terms_type(d, pair);
      }
    }();
    total.add(present, terms);
    if constexpr (WithGradient) {
      const auto [first, second, parameter] = terms.partials();
      (present & first).store(&work.d_l_as_earlier[i]);
      (present & second).store(&work.d_l_as_later[i + 1]);
      d_parameter += present & parameter;
    }
  }
  if constexpr (WithGradient) *gradient += d_parameter.sum();
  return total.value();
}

/// The sum of the log copula densities. Unless `gradient` is null, adds the derivatives in the
/// dependence parameters to it and leaves those in l in the piece.
template <vectorized_family D>
double sum_dependence(piece& work, const D& d, double* gradient) {
  if (gradient == nullptr) {
    if (is_independent(d)) return 0;
    return on_vectors([&]<class pack>()
                          GEVCHAIN_INLINED { return sum_pairs<false, pack>(work, d, nullptr); });
  }
  work.clear_pairs();
  const double total = on_vectors(
      [&]<class pack>() GEVCHAIN_INLINED { return sum_pairs<true, pack>(work, d, gradient); });
  return is_independent(d) ? 0 : total;
}

}  // namespace gevchain::detail
