// A Gaussian chain's share of the log-likelihood, on vector registers. On normal scores the chain
// is an autoregression, so each order only standardises what the order below has left unexplained.
#pragma once

#include <gevchain/chain/detail/vector/piece.hpp>
#include <gevchain/dependence/gaussian.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// Writes `gumbel_to_normal` of each of n blocks, and of the padding after them.
inline void normal_scores(const double* l, const double* x, int n, double* scores) {
  const double room = on_vectors([=]<class pack>() GEVCHAIN_INLINED {
    pack least = 0.0;
    for (int i = 0; i < padded(n); i += pack::size) {
      const pack e = pack::load(x + i);
      const pack is_low = std::numbers::ln2 < e;
      // Above the median, log(1 - exp(-x)) = -l + log((1 - exp(-x)) / x), which has a short series.
      const pack w = e * e;
      const pack series = polynomial(w, w * w, 1. / 24, -1. / 2880, 1. / 181440, -1. / 9676800,
                                     1. / 479001600, -691. / 15692092416000, 1. / 1046139494400);
      const pack square = 2.0 * select(is_low, e, pack::load(l + i) + 0.5 * e - w * series);
      const pack t = square * inverse_sqrt(square);
      const pack q = fitted_normal_quantile(t, inverse_sqrt(t));
      select(is_low, q, -q).store(scores + i);
      least = min(least, fitted_normal_reach - t);
    }
    return least.least();
  });
  for (int t = 0; room < 0 && t < n; ++t) scores[t] = gumbel_to_normal(l[t], x[t]);
}

/// One order of the autoregression: what is left of `value` once `given` is known.
struct gaussian_step {
  double rho;
  double precision;  // 1 / sqrt(1 - rho^2)
  double log_precision = std::log(precision);

  template <class T>
  explicit gaussian_step(const bivariate_gaussian<T>& d)
      : rho(d.value()), precision(1 / d.step_scale()) {}

  template <any_pack pack>
  GEVCHAIN_INLINE pack operator()(const pack& given, const pack& value) const {
    return (value - rho * given) * precision;
  }
  /// The derivative in rho of z, which is the result at `given`.
  template <any_pack pack>
  GEVCHAIN_INLINE pack by_rho(const pack& given, const pack& z) const {
    return (z * (rho * precision) - given) * precision;
  }
  /// The log copula density, where z is the result at `value`.
  template <any_pack pack>
  GEVCHAIN_INLINE pack log_density(const pack& value, const pack& z) const {
    return (value - z) * (value + z) * 0.5 + log_precision;
  }
  double log_precision_slope() const { return rho * precision * precision; }
};

/// A piece's scores after two missing blocks, so that every block has two before it.
struct scored_piece {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  static constexpr int lead = 2;
  piece::buffer q;
  piece::buffer s;

  explicit scored_piece(const piece& work) {
    q[0] = q[1] = 0;
    s[0] = s[1] = not_a_number;
    normal_scores(work.l.data(), work.x.data(), work.count, &q[lead]);
    std::copy_n(work.s.data(), padded(work.count), &s[lead]);
  }
};

template <int Order, bool WithGradient, any_pack pack>
GEVCHAIN_INLINE double sum_steps(piece& work, const scored_piece& scored, const gaussian_step first,
                                 const gaussian_step second, double* gradient) {
  constexpr int lead = scored_piece::lead;
  const piece::buffer& q = scored.q;
  const piece::buffer& s = scored.s;
  const int end = padded(work.count);
  signed_array<piece::buffer, Order + 1> by_lag;  // each block's term, in the score that far back
  pack total = 0.0;
  signed_array<pack, 2> by_rho{0.0, 0.0};
  for (int i = 0; i < end; i += pack::size) {
    const pack here = pack::load(&q[i + lead]);
    const pack last = pack::load(&q[i + lead - 1]);
    const pack run = pack::load(&s[i + lead]) + pack::load(&s[i + lead - 1]);
    const pack pair = is_present(run);
    const pack z = first(last, here);
    total += pair & first.log_density(here, z);
    pack by_z = -z;
    pack by_last = 0.0;
    if constexpr (Order == 2) {
      const pack triple = is_present(run + pack::load(&s[i]));
      const pack back = first(last, pack::load(&q[i]));
      const pack rest = second(back, z);
      total += triple & second.log_density(z, rest);
      if constexpr (WithGradient) {
        const pack by_back = triple & (rest * (second.rho * second.precision));
        by_z = select(triple, -rest * second.precision, by_z);
        by_last = by_back * (-first.rho * first.precision);
        (by_back * first.precision).store(&by_lag[2][i]);
        by_rho[0] += by_back * first.by_rho(last, back);
        by_rho[1] += triple & (second.log_precision_slope() - rest * second.by_rho(back, rest));
      }
    }
    if constexpr (WithGradient) {
      (pair & (here + by_z * first.precision)).store(&by_lag[0][i]);
      (pair & (by_last - by_z * (first.rho * first.precision))).store(&by_lag[1][i]);
      by_rho[0] += pair & (first.log_precision_slope() + by_z * first.by_rho(last, z));
    }
  }
  if constexpr (WithGradient) {
    for (int k = 0; k < Order; ++k) gradient[k] += by_rho[k].sum();
    for (int k = 1; k <= Order; ++k) pack(0.0).store(&by_lag[k][end]);
    for (int i = 0; i < end; i += pack::size) {
      const pack score = pack::load(&q[i + lead]);
      // dq / dl is the Gumbel density over the normal one.
      const pack slope = exp(-pack::load(&work.l[i]) - pack::load(&work.x[i]) -
                             normal_log_pdf<pack, double>(score));
      pack by_score = 0.0;
      for (int k = 1; k <= Order; ++k) by_score += pack::load(&by_lag[k][i + k]);
      (by_score * slope).store(&work.d_l_as_earlier[i]);
      (pack::load(&by_lag[0][i]) * slope).store(&work.d_l_as_later[i]);
    }
  }
  return total.sum();
}

template <int Order>
double sum_gaussian(piece& work, const gaussian_step& first, const gaussian_step& second,
                    double* gradient) {
  const scored_piece scored(work);
  return on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    return gradient == nullptr
               ? sum_steps<Order, false, pack>(work, scored, first, second, nullptr)
               : sum_steps<Order, true, pack>(work, scored, first, second, gradient);
  });
}

template <class T>
double sum_dependence(piece& work, const bivariate_gaussian<T>& d, double* gradient) {
  const gaussian_step step(d);
  return sum_gaussian<1>(work, step, step, gradient);
}

template <class T>
double sum_dependence(piece& work, const second_order<bivariate_gaussian<T>>& d, double* gradient) {
  return sum_gaussian<2>(work, gaussian_step(d.first), gaussian_step(d.second), gradient);
}

}  // namespace gevchain::detail
