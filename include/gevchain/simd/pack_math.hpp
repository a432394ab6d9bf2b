// exp and log on packs, good to a few ulp. Eigen's own spend most of their time on subnormal
// numbers and special values; the likelihood checks for those once, not at every call.
#pragma once

#include <gevchain/simd/instructions.hpp>

#include <bit>
#include <numbers>

namespace gevchain::detail {

/// c0 + c1 x + ..., in pairs of terms, which halves the chain of dependent operations.
template <any_pack pack, class... Rest>
GEVCHAIN_INLINE pack polynomial(const pack& x, const pack& x2, double c0, double c1, Rest... rest) {
  const pack low = multiply_add(x, c1, c0);
  if constexpr (sizeof...(rest) == 0) {
    return low;
  } else if constexpr (sizeof...(rest) == 1) {
    return multiply_add(x2, rest..., low);
  } else {
    return multiply_add(x2, polynomial(x, x2, rest...), low);
  }
}

// Adding this to a small number rounds it, and leaves it plus the exponent bias in the low bits.
inline constexpr double integer_shift = 0x1.8p52 + 1023;

/// exp(r) for |r| <= log(2) / 2, by a Chebyshev fit to expm1(r) / r.
template <any_pack pack>
GEVCHAIN_INLINE pack exp_near_zero(const pack& r) {
  return polynomial(r, r * r, 1.0, 1.0, 0.5000000000000006, 0.1666666666666667,
                    0.041666666666573066, 0.008333333333326136, 0.001388888893251478,
                    0.00019841269874820627, 2.480150431378554e-05, 2.7557255400206422e-06,
                    2.7626371065696354e-07, 2.5105217004720745e-08);
}

/// Infinite above 709.4, and no less than exp(-708).
template <any_pack pack>
GEVCHAIN_INLINE pack exp(const pack& x) {
  constexpr double ln2_high = 0x1.62e42feep-1;  // its products with integers are exact
  constexpr double ln2_low = 0x1.a39ef35793c76p-33;
  const pack clamped = min(max(x, -708.0), 710.0);
  const pack shifted = multiply_add(clamped, std::numbers::log2e, integer_shift);
  const pack k = shifted - integer_shift;
  const pack r = multiply_add(k, -ln2_low, multiply_add(k, -ln2_high, clamped));
  return exp_near_zero(r) * shifted.on_bits([](auto& bits) GEVCHAIN_INLINED { bits <<= 52U; });
}

/// exp, but 0 below 1e-260, as subnormal numbers would slow every sum that they entered.
template <any_pack pack>
GEVCHAIN_INLINE pack exp_or_zero(const pack& x) {
  return select(x < -600.0, 0.0, exp(x));
}

/// log((1 + z) / (1 - z)) / z for |z| <= 3 - 2 sqrt(2), by a Chebyshev fit.
template <any_pack pack>
GEVCHAIN_INLINE pack log_series(const pack& z) {
  const pack w = z * z;
  return polynomial(w, w * w, 2.0, 0.666666666666667, 0.39999999999899444, 0.2857142862600327,
                    0.22222211130259878, 0.18182889455674947, 0.15331710618210773,
                    0.14616585424888623);
}

inline constexpr auto least_mantissa = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
inline constexpr auto mantissa_offset = std::bit_cast<std::uint64_t>(1.0) - least_mantissa;
inline constexpr auto shifted_zero = std::bit_cast<std::uint64_t>(0x1.8p52);
inline constexpr std::uint64_t fraction_bits = (std::uint64_t{1} << 52U) - 1;

/// x = m 2^k with m in [sqrt(1/2), sqrt(2)), for a positive normal number.
template <any_pack pack>
struct binary_parts {
  pack m;
  pack k;

  GEVCHAIN_INLINE explicit binary_parts(const pack& x)
      : m(x.on_bits([](auto& bits) GEVCHAIN_INLINED {
          bits = ((bits + mantissa_offset) & fraction_bits) + least_mantissa;
        })),
        k(x.on_bits([](auto& bits) GEVCHAIN_INLINED {
          bits = ((bits + mantissa_offset) >> 52U) | shifted_zero;
        }) -
          integer_shift) {}

  /// The log, from z = (m - 1) / (m + 1). Infinity gives NaN.
  GEVCHAIN_INLINE pack log(const pack& x, const pack& z) const {
    return multiply_add(z, log_series(z), multiply_add(k, std::numbers::ln2, 0.0 * x));
  }
};

/// For positive normal numbers.
template <any_pack pack>
GEVCHAIN_INLINE pack log(const pack& x) {
  const binary_parts<pack> parts(x);
  return parts.log(x, (parts.m - 1.0) / (parts.m + 1.0));
}

/// 1 / sqrt(x) for positive normal numbers, by Newton's method from a guess made of the bits. The
/// compiler's vectors have no square root, and this keeps the divider free.
template <any_pack pack>
GEVCHAIN_INLINE pack inverse_sqrt(const pack& x) {
  pack y =
      x.on_bits([](auto& bits) GEVCHAIN_INLINED { bits = 0x5fe6eb50c7b537a9U - (bits >> 1U); });
  // Each step cubes the error, which starts below 4%.
  for (int step = 0; step < 3; ++step) {
    const pack miss = multiply_add(-x * y, y, 1.0);
    y = multiply_add(y * miss, multiply_add(miss, 0.375, 0.5), y);
  }
  return y;
}

// These two have a small absolute error, not a relative one, which is all that a sum needs.
template <any_pack pack>
GEVCHAIN_INLINE pack log1p(const pack& x) {
  return log(1.0 + x);
}
template <any_pack pack>
GEVCHAIN_INLINE pack expm1(const pack& x) {
  return exp(x) - 1.0;
}

// These two keep a small result's digits, and cost less, because their arguments need no reduction.

/// log1p(x) for x in [0, 1], as 2 atanh(z) with z = x / (2 + x), by a Chebyshev fit.
template <any_pack pack>
GEVCHAIN_INLINE pack log1p_to_one(const pack& x) {
  const pack z = x / (2.0 + x);
  const pack w = z * z;
  return z * polynomial(w, w * w, 2.0, 0.6666666666668293, 0.3999999999520132, 0.285714291196586,
                        0.22222190489856594, 0.18182869484380634, 0.1536352801798685,
                        0.13592627469820315, 0.0987443270601985, 0.17793495664288614);
}

/// expm1(x) for x in [0, log(2)], by a Chebyshev fit.
template <any_pack pack>
GEVCHAIN_INLINE pack expm1_to_one(const pack& x) {
  return x * polynomial(x, x * x, 1.0, 0.4999999999999916, 0.16666666666714916, 0.04166666665584837,
                        0.008333333457613949, 0.0013888880571189467, 0.00019841616189891507,
                        2.4792354518022895e-05, 2.771456564364985e-06, 2.59123409859224e-07,
                        3.451321256175308e-08);
}

/// log1p(u) / u. Dividing by the u that survives rounding cancels the error of 1 + u.
template <any_pack pack>
GEVCHAIN_INLINE pack log1p_ratio(const pack& u) {
  const pack t = 1.0 + u;
  const pack kept = t - 1.0;
  const binary_parts<pack> parts(t);
  const pack sum = parts.m + 1.0;
  const pack both = 1.0 / (sum * kept);  // one division for two reciprocals
  return select(equal(t, 1.0), 1.0, parts.log(t, (parts.m - 1.0) * (both * kept)) * (both * sum));
}

}  // namespace gevchain::detail
