// The `sum_dependence` of a Gaussian chain of order 1 or 2, on vector registers. On normal scores
// the chain is an autoregression, so each order only standardises what the order below has left
// unexplained. For a block with the score q, after the scores q_last and q_before:
//
//   z          is the first copula's innovation of q, given q_last;
//   z_backward is the first copula's innovation of q_before, given q_last;
//   z_second   is the second copula's innovation of z, given z_backward.
//
// At order 2 the rho of the second copula is thus the partial autocorrelation at lag 2.
#pragma once

#include <gevchain/chain/detail/vector/piece.hpp>
#include <gevchain/dependence/detail/gaussian_terms.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// This holds a piece's scores after two missing blocks, so that every block has two before it.
struct scored_piece {             // NOLINT(cppcoreguidelines-pro-type-member-init)
  static constexpr int lead = 2;  // block i of the piece is at i + lead here
  piece::buffer q;                // the normal scores
  piece::buffer s;                // the piece's s, which is NaN where a block is missing

  explicit scored_piece(const piece& work) {
    std::fill_n(q.data(), lead, 0.0);
    std::fill_n(s.data(), lead, not_a_number);
    normal_scores(work.l.data(), work.x.data(), work.count, &q[lead]);
    std::copy_n(work.s.data(), padded(work.count), &s[lead]);
  }
};

/// Element [k][i] is the derivative of block i's term in the score of block i - k.
template <int Order>
using score_derivatives = signed_array<piece::buffer, Order + 1>;

/// Gathers the derivatives in each block's score, and leaves those in its l in the piece.
template <int Order, any_pack pack>
GEVCHAIN_INLINE void pull_back_scores(piece& work, const scored_piece& scored,
                                      score_derivatives<Order>& d_q) {
  const int end = padded(work.count);
  // The last pack reads the terms of blocks past the end.
  for (int lag = 1; lag <= Order; ++lag) pack(0.0).store(&d_q[lag][end]);
  for (int i = 0; i < end; i += pack::size) {
    const pack q = pack::load(&scored.q[i + scored_piece::lead]);
    // dq / dl is the Gumbel density over the normal one.
    const pack slope =
        exp(-pack::load(&work.l[i]) - pack::load(&work.x[i]) - normal_log_pdf<pack, double>(q));
    pack d_q_as_earlier = 0.0;
    for (int lag = 1; lag <= Order; ++lag) d_q_as_earlier += pack::load(&d_q[lag][i + lag]);
    (d_q_as_earlier * slope).store(&work.d_l_as_earlier[i]);
    (pack::load(&d_q[0][i]) * slope).store(&work.d_l_as_later[i]);
  }
}

/// This is the kernel. A name such as `d_z` means the derivative of a block's term in z, and the
/// derivatives run backwards from the second copula to the first. Order 1 ignores `second`.
template <int Order, derivatives Derivatives, any_pack pack>
GEVCHAIN_INLINE double sum_gaussian_steps(piece& work, const scored_piece& scored,
                                          const gaussian_terms first, const gaussian_terms second,
                                          double* gradient) {
  constexpr int lead = scored_piece::lead;
  const int end = padded(work.count);
  score_derivatives<Order> d_q;
  pack total = 0.0;
  pack d_first_rho = 0.0;
  pack d_second_rho = 0.0;
  for (int i = 0; i < end; i += pack::size) {
    const pack q = pack::load(&scored.q[i + lead]);
    const pack q_last = pack::load(&scored.q[i + lead - 1]);
    // A missing block is NaN, and so is any sum that includes it.
    const pack sum_of_two = pack::load(&scored.s[i + lead]) + pack::load(&scored.s[i + lead - 1]);
    const pack has_pair = is_present(sum_of_two);
    const pack z = first.innovation(q_last, q);
    total += has_pair & first.log_density(q, z);
    pack d_z = -z;
    pack d_q_last = 0.0;  // through z_backward alone
    if constexpr (Order == 2) {
      const pack has_triple = is_present(sum_of_two + pack::load(&scored.s[i + lead - 2]));
      const pack q_before = pack::load(&scored.q[i + lead - 2]);
      const pack z_backward = first.innovation(q_last, q_before);
      const pack z_second = second.innovation(z_backward, z);
      total += has_triple & second.log_density(z, z_second);
      if constexpr (Derivatives == derivatives::wanted) {
        const pack d_z_backward = has_triple & (z_second * (second.rho * second.inverse_spread));
        d_z = select(has_triple, -z_second * second.inverse_spread, d_z);
        d_q_last = d_z_backward * (-first.rho * first.inverse_spread);
        (d_z_backward * first.inverse_spread).store(&d_q[2][i]);
        d_first_rho += d_z_backward * first.innovation_slope(q_last, z_backward);
        d_second_rho += has_triple & (second.log_inverse_spread_slope() -
                                      z_second * second.innovation_slope(z_backward, z_second));
      }
    }
    if constexpr (Derivatives == derivatives::wanted) {
      (has_pair & (q + d_z * first.inverse_spread)).store(&d_q[0][i]);
      (has_pair & (d_q_last - d_z * (first.rho * first.inverse_spread))).store(&d_q[1][i]);
      d_first_rho +=
          has_pair & (first.log_inverse_spread_slope() + d_z * first.innovation_slope(q_last, z));
    }
  }
  if constexpr (Derivatives == derivatives::wanted) {
    gradient[0] += d_first_rho.sum();
    if constexpr (Order == 2) gradient[1] += d_second_rho.sum();
    pull_back_scores<Order, pack>(work, scored, d_q);
  }
  return total.sum();
}

/// Finds a piece's scores, and runs the kernel on them.
template <int Order>
double sum_gaussian(piece& work, const gaussian_terms& first, const gaussian_terms& second,
                    double* gradient) {
  const scored_piece scored(work);
  return on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    if (gradient == nullptr) {
      return sum_gaussian_steps<Order, derivatives::skipped, pack>(work, scored, first, second,
                                                                   nullptr);
    }
    return sum_gaussian_steps<Order, derivatives::wanted, pack>(work, scored, first, second,
                                                                gradient);
  });
}

/// Returns the sum of the log copula densities at order 1, as piece_dependence.hpp describes.
template <class T>
double sum_dependence(piece& work, const bivariate_gaussian<T>& d, double* gradient) {
  const gaussian_terms terms(d);
  return sum_gaussian<1>(work, terms, terms, gradient);
}

/// Returns the same at order 2.
template <class T>
double sum_dependence(piece& work, const second_order<bivariate_gaussian<T>>& d, double* gradient) {
  return sum_gaussian<2>(work, gaussian_terms(d.first), gaussian_terms(d.second), gradient);
}

}  // namespace gevchain::detail
