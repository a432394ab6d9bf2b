// A piece of a series, small enough for the stack and the cache, and the margins' share of its
// log-likelihood on vector registers. The vector likelihood, its gradient and the fits all work
// through a series in pieces. For a block y with the margin GEV(mu, sigma, xi),
//
//   s = (y - mu) / sigma,   l = log1p(xi s) / xi,   x = exp(-l),
//   log f(y) = -log sigma - (1 + xi) l - x.
//
// Here and in the kernels, a name such as `d_s` means the derivative of the log-likelihood in s.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/margins/gev.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <algorithm>
#include <array>

namespace gevchain::detail {

/// This tells a kernel at compile time whether to find the derivatives as well as the value.
enum class derivatives { skipped, wanted };

/// Returns the derivatives of l in s and in xi.
template <any_pack pack>
GEVCHAIN_INLINE std::array<pack, 2> gumbel_slopes(const pack& s, const pack& xi, const pack& l) {
  const pack u = xi * s;
  const pack dl_ds = 1.0 / (1.0 + u);
  // dl/dxi is (s dl/ds - l) / xi. That cancels for |u| < 0.01, where its series in u takes over.
  const pack is_near_gumbel = u * u < 1e-4;
  const pack series =
      polynomial(u, u * u, 1. / 2, -2. / 3, 3. / 4, -4. / 5, 5. / 6, -6. / 7, 7. / 8, -8. / 9);
  return {dl_ds, select(is_near_gumbel, -(s * s * series), (s * dl_ds - l) / xi)};
}

/// This is the working space for up to `capacity` consecutive blocks. Its user goes through these
/// steps:
///
///   1. call `resize`, and fill `s` and `xi`;
///   2. call `margins`, which sets `l` and `x`;
///   3. call `sum_dependence`, which for a gradient sets the derivatives in l;
///   4. for a gradient, call `differentiate`, and read `d_s` and `d_xi`.
///
/// The arrays are left uninitialised, as clearing them would cost more than a short series does.
struct piece {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  static constexpr int capacity = 512;
  /// This has a number for each block, and room for the packs that reach past the last one.
  using buffer = signed_array<double, capacity + 2 * widest_pack>;

  alignas(64) buffer s;   // (y - mu) / sigma, or NaN where the block is missing
  alignas(64) buffer xi;  // the shape, which is finite even where the block is missing
  alignas(64) buffer l;   // the block on the Gumbel scale, or 0 where it is missing
  alignas(64) buffer x;   // exp(-l)
  // The copulas' derivative in l is kept in two arrays, so that a kernel fills each by plain
  // stores.
  alignas(64) buffer d_l_as_earlier;  // from the terms that join a block to later ones
  alignas(64) buffer d_l_as_later;    // from the term that joins it to earlier ones
  alignas(64) buffer d_s;
  alignas(64) buffer d_xi;
  int count = 0;                     // the number of blocks
  double least_endpoint_margin = 1;  // the least 1 + xi s, which is 0 at the endpoint

  /// Starts a piece of n blocks. Those past its end count as missing, as far as a kernel may read:
  /// to the end of a pack, and the two blocks that follow at order 2.
  void resize(int n) {
    count = n;
    std::fill_n(&s[n], widest_pack + 2, not_a_number);
    std::fill_n(&xi[n], widest_pack, 0.0);
  }

  /// Sets `l` and `x`, and returns the sum of log f + log sigma. That is not finite if a block lies
  /// outside the support.
  double margins() {
    const int end = padded(count);
    // The last pack of pairs reads one block past the padding.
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
      least_endpoint_margin = least.least();
      if (!(least_endpoint_margin > 0)) return -inf;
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

  /// Sets the copulas' derivatives in l to 0, as they are before any pair has added to them.
  void clear_pairs() {
    std::fill_n(d_l_as_earlier.data(), padded(count), 0.0);
    std::fill_n(d_l_as_later.data(), padded(count), 0.0);
  }

  /// Adds the margin's own derivative in l, x - 1 - xi, to the copulas'. The chain rule then gives
  /// `d_s` and `d_xi`, which are 0 at missing blocks.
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
        const auto [dl_ds, dl_dxi] = gumbel_slopes(standard, shape, gumbel);
        (d_l * dl_ds).store(&d_s[i]);
        (d_l * dl_dxi - gumbel).store(&d_xi[i]);
      }
    });
  }
};

/// Covers blocks 0 to n - 1 with calls of `visit(first, count, sign)`. If one returns false, this
/// stops and returns false. A Markov chain's log-likelihood is the sum over pieces that overlap by
/// `order` blocks, less the overlaps themselves, which therefore come with the sign -1.
template <class Visit>
bool for_each_piece(std::size_t n, int order, Visit visit) {
  constexpr double add = 1;
  constexpr double subtract = -1;
  for (std::size_t first = 0;; first += to_size(piece::capacity - order)) {
    const bool has_overlap = first > 0 && order > 0;
    if (has_overlap) {
      if (!visit(first, order, subtract)) return false;
    }
    const auto count = static_cast<int>(std::min<std::size_t>(piece::capacity, n - first));
    if (!visit(first, count, add)) return false;
    if (first + to_size(count) == n) return true;
  }
}

}  // namespace gevchain::detail
