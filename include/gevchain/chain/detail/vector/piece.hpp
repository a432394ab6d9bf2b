// The margins' share of the log-likelihood for a cache-sized piece of a series, on vector
// registers.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/margins/gev.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <algorithm>
#include <array>

namespace gevchain::detail {

/// The derivatives of l in s and in xi.
template <any_pack pack>
GEVCHAIN_INLINE std::array<pack, 2> gumbel_slopes(const pack& s, const pack& xi, const pack& l) {
  const pack u = xi * s;
  const pack slope = 1.0 / (1.0 + u);
  // dl/dxi is (s slope - l) / xi, which cancels for small u: there, sum its series.
  const pack series =
      polynomial(u, u * u, 1. / 2, -2. / 3, 3. / 4, -4. / 5, 5. / 6, -6. / 7, 7. / 8, -8. / 9);
  return {slope, select(u * u < 1e-4, -(s * s * series), (s * slope - l) / xi)};
}

/// The caller calls `resize`, fills `s` and `xi` and calls `margins`, then `sum_dependence`. For a
/// gradient it gives that somewhere to add to, calls `differentiate` and reads `d_s` and `d_xi`.
/// The arrays are left uninitialised, as clearing them would cost more than a short series does.
struct piece {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  static constexpr int capacity = 512;
  using buffer = signed_array<double, capacity + 2 * widest_pack>;

  alignas(64) buffer s;   // (y - mu) / sigma; NaN where missing
  alignas(64) buffer xi;  // finite
  alignas(64) buffer l;
  alignas(64) buffer x;
  // Derivatives of the log-likelihood. A vector loop fills the first two with plain stores.
  alignas(64) buffer d_l_as_earlier;  // in l, of the terms that join a block to later ones
  alignas(64) buffer d_l_as_later;    // in l, of the term that joins it to earlier ones
  alignas(64) buffer d_s;
  alignas(64) buffer d_xi;
  int count = 0;
  double closest = 1;  // the least 1 + xi s: how near a block comes to the endpoint

  /// Starts a piece of n blocks. Those past its end count as missing.
  void resize(int n) {
    count = n;
    std::fill_n(&s[n], widest_pack + 2, not_a_number);
    std::fill_n(&xi[n], widest_pack, 0.0);
  }

  /// The sum of log f + log sigma; not finite if a block lies outside the support.
  double margins() {
    const int end = padded(count);
    l[end] = 0;
    x[end] = 1;
    return on_vectors([this, end]<class pack>() GEVCHAIN_INLINED {
      pack least = 1.0;
      for (int i = 0; i < end; i += pack::size) {
        const pack raw = pack::load(&s[i]);
        const pack standard = is_present(raw) & raw;
        const pack shape = pack::load(&xi[i]);
        least = min(least, 1.0 + shape * standard);
        standard_to_gumbel(standard, shape).store(&l[i]);
      }
      closest = least.least();
      if (!(closest > 0)) return -inf;
      pack total = 0.0;
      for (int i = 0; i < end; i += pack::size) {
        const pack gumbel = pack::load(&l[i]);
        const pack exponential = exp(-gumbel);
        exponential.store(&x[i]);
        total += is_present(pack::load(&s[i])) &
                 standard_log_density(gumbel, exponential, pack::load(&xi[i]));
      }
      return total.sum();
    });
  }

  /// Readies a gradient to which no pair has added yet.
  void clear_pairs() {
    std::fill_n(d_l_as_earlier.data(), padded(count), 0.0);
    std::fill_n(d_l_as_later.data(), padded(count), 0.0);
  }

  /// Turns the derivatives in l into those in s and xi, which are 0 at missing blocks.
  void differentiate() {
    on_vectors([this, end = padded(count)]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < end; i += pack::size) {
        const pack raw = pack::load(&s[i]);
        const pack present = is_present(raw);
        const pack standard = present & raw;
        const pack shape = pack::load(&xi[i]);
        const pack gumbel = pack::load(&l[i]);
        const pack d_l = present & (pack::load(&x[i]) - 1.0 - shape +
                                    pack::load(&d_l_as_earlier[i]) + pack::load(&d_l_as_later[i]));
        const auto [slope, l_by_xi] = gumbel_slopes(standard, shape, gumbel);
        (d_l * slope).store(&d_s[i]);
        (d_l * l_by_xi - gumbel).store(&d_xi[i]);
      }
    });
  }
};

/// Covers blocks 0 to n - 1 with calls of `visit(first, count, sign)`, until one returns false.
/// A Markov chain's log-likelihood is the sum over pieces that overlap by `order` blocks, less the
/// overlaps themselves, which come with the sign -1.
template <class Visit>
bool for_each_piece(std::size_t n, int order, Visit visit) {
  for (std::size_t first = 0;; first += to_size(piece::capacity - order)) {
    const auto count = static_cast<int>(std::min<std::size_t>(piece::capacity, n - first));
    if (first > 0 && order > 0 && !visit(first, order, -1.0)) return false;
    if (!visit(first, count, 1.0)) return false;
    if (first + to_size(count) == n) return true;
  }
}

}  // namespace gevchain::detail
