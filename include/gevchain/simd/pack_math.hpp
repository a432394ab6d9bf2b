// exp, log and their relatives on packs, good to a few ulp, for the vector kernels. Eigen's own
// spend most of their time on subnormal numbers and special values; the likelihood checks for those
// once, not at every call.
//
// Both exp and log use the usual range reduction: a power of 2 is split off through the bits of the
// double, and a polynomial serves on the short interval that is left.
#pragma once

#include <gevchain/simd/instructions.hpp>

#include <bit>
#include <numbers>

namespace gevchain::detail {

/// Returns c0 + c1 x + ..., given x2 = x^2. It is Horner's rule in x2 over pairs of terms, which
/// halves the chain of dependent operations.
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

/// A double keeps its fraction in this many low bits, and its biased exponent above them.
inline constexpr unsigned fraction_width = 52;
inline constexpr int exponent_bias = 1023;

/// The doubles near this one are the integers. So adding it to a small number rounds that number,
/// and leaves the result in the low bits.
inline constexpr double rounding_shift = 0x1.8p52;

/// Adding this does the same, and leaves the result plus the exponent's bias in the low bits.
inline constexpr double biased_rounding_shift = rounding_shift + exponent_bias;

/// Returns exp(r) for |r| <= log(2) / 2, by a Chebyshev fit to expm1(r) / r.
template <any_pack pack>
GEVCHAIN_INLINE pack exp_near_zero(const pack& r) {
  return polynomial(r, r * r, 1.0, 1.0, 0.5000000000000006, 0.1666666666666667,
                    0.041666666666573066, 0.008333333333326136, 0.001388888893251478,
                    0.00019841269874820627, 2.480150431378554e-05, 2.7557255400206422e-06,
                    2.7626371065696354e-07, 2.5105217004720745e-08);
}

/// Returns exp(x) as 2^k exp(r), where k is the integer nearest to x / log(2). The result is
/// infinite above x = 709.4, and no less than exp(-708).
template <any_pack pack>
GEVCHAIN_INLINE pack exp(const pack& x) {
  // As in Cody and Waite (1980), log(2) is split so that k times its high part is exact.
  constexpr double ln2_high = 0x1.62e42feep-1;
  constexpr double ln2_low = 0x1.a39ef35793c76p-33;
  // Within these bounds, k fits the exponent's bits.
  const pack clamped = min(max(x, -708.0), 710.0);
  const pack shifted_k = multiply_add(clamped, std::numbers::log2e, biased_rounding_shift);
  const pack k = shifted_k - biased_rounding_shift;
  const pack r = multiply_add(k, -ln2_low, multiply_add(k, -ln2_high, clamped));
  const pack two_to_k =
      shifted_k.on_bits([](auto& bits) GEVCHAIN_INLINED { bits <<= fraction_width; });
  return exp_near_zero(r) * two_to_k;
}

/// Returns exp(x), but 0 where that is below 1e-260, as subnormal numbers would slow every sum that
/// they entered.
template <any_pack pack>
GEVCHAIN_INLINE pack exp_or_zero(const pack& x) {
  constexpr double least_exponent = -600;
  return select(x < least_exponent, 0.0, exp(x));
}

/// Returns log((1 + z) / (1 - z)) / z for |z| <= 3 - 2 sqrt(2), by a Chebyshev fit.
template <any_pack pack>
GEVCHAIN_INLINE pack log_series(const pack& z) {
  const pack w = z * z;
  return polynomial(w, w * w, 2.0, 0.666666666666667, 0.39999999999899444, 0.2857142862600327,
                    0.22222211130259878, 0.18182889455674947, 0.15331710618210773,
                    0.14616585424888623);
}

/// This splits a positive normal number as x = m 2^k, with m in [sqrt(1/2), sqrt(2)).
template <any_pack pack>
struct binary_parts {
  pack m;  // the mantissa
  pack k;  // the exponent, which is a whole number

  GEVCHAIN_INLINE explicit binary_parts(const pack& x) : m(mantissa_of(x)), k(exponent_of(x)) {}

  /// Returns log x = k log(2) + log m, from z = (m - 1) / (m + 1). Infinity gives NaN.
  GEVCHAIN_INLINE pack log(const pack& x, const pack& z) const {
    // The bits of infinity or of NaN split into finite m and k, so this term has to report them.
    const pack zero_or_nan = 0.0 * x;
    return multiply_add(z, log_series(z), multiply_add(k, std::numbers::ln2, zero_or_nan));
  }

 private:
  static constexpr auto least_mantissa = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  /// Adding this to the bits moves the step between exponents from m = 1 to m = sqrt(1/2).
  static constexpr auto offset = std::bit_cast<std::uint64_t>(1.0) - least_mantissa;
  static constexpr std::uint64_t fraction_mask = (std::uint64_t{1} << fraction_width) - 1;
  static constexpr auto rounding_shift_bits = std::bit_cast<std::uint64_t>(rounding_shift);

  /// Returns m, by dropping the exponent's bits and then undoing the offset.
  GEVCHAIN_INLINE static pack mantissa_of(const pack& x) {
    return x.on_bits([](auto& bits) GEVCHAIN_INLINED {
      bits = ((bits + offset) & fraction_mask) + least_mantissa;
    });
  }

  /// Returns k. The biased exponent goes into the low bits of the rounding shift, and a subtraction
  /// then converts it to a double.
  GEVCHAIN_INLINE static pack exponent_of(const pack& x) {
    const pack shifted_k = x.on_bits([](auto& bits) GEVCHAIN_INLINED {
      bits = ((bits + offset) >> fraction_width) | rounding_shift_bits;
    });
    return shifted_k - biased_rounding_shift;
  }
};

/// Returns log(x) for positive normal numbers.
template <any_pack pack>
GEVCHAIN_INLINE pack log(const pack& x) {
  const binary_parts<pack> parts(x);
  return parts.log(x, (parts.m - 1.0) / (parts.m + 1.0));
}

/// Returns 1 / sqrt(x) for positive normal numbers, by an iteration like Newton's from a guess made
/// of the bits. The compiler's vectors have no square root, and this keeps the divider free.
template <any_pack pack>
GEVCHAIN_INLINE pack inverse_sqrt(const pack& x) {
  pack y = x.on_bits([](auto& bits) GEVCHAIN_INLINED {
    // Halving the bits and subtracting them from this about halves and negates the exponent.
    constexpr std::uint64_t guess_offset = 0x5fe6eb50c7b537a9U;
    bits = guess_offset - (bits >> 1U);
  });
  // With the residual e = 1 - x y^2, the root is y (1 + e / 2 + 3 e^2 / 8 + ...). Each step takes
  // those terms, and so cubes the error, which starts below 4%.
  for (int step = 0; step < 3; ++step) {
    const pack residual = multiply_add(-x * y, y, 1.0);
    y = multiply_add(y * residual, multiply_add(residual, 0.375, 0.5), y);
  }
  return y;
}

// The next two have a small absolute error, not a relative one, which is all that a sum needs.
template <any_pack pack>
GEVCHAIN_INLINE pack log1p(const pack& x) {
  return log(1.0 + x);
}
template <any_pack pack>
GEVCHAIN_INLINE pack expm1(const pack& x) {
  return exp(x) - 1.0;
}

// The next two keep a small result's digits, and cost less, as their arguments need no reduction.

/// Returns log1p(x) for x in [0, 1], as 2 atanh(z) with z = x / (2 + x), by a Chebyshev fit.
template <any_pack pack>
GEVCHAIN_INLINE pack log1p_to_one(const pack& x) {
  const pack z = x / (2.0 + x);
  const pack w = z * z;
  return z * polynomial(w, w * w, 2.0, 0.6666666666668293, 0.3999999999520132, 0.285714291196586,
                        0.22222190489856594, 0.18182869484380634, 0.1536352801798685,
                        0.13592627469820315, 0.0987443270601985, 0.17793495664288614);
}

/// Returns expm1(x) for x in [0, log(2)], by a Chebyshev fit.
template <any_pack pack>
GEVCHAIN_INLINE pack expm1_to_one(const pack& x) {
  return x * polynomial(x, x * x, 1.0, 0.4999999999999916, 0.16666666666714916, 0.04166666665584837,
                        0.008333333457613949, 0.0013888880571189467, 0.00019841616189891507,
                        2.4792354518022895e-05, 2.771456564364985e-06, 2.59123409859224e-07,
                        3.451321256175308e-08);
}

/// Returns log1p(u) / u, which is 1 at u = 0. Dividing by the u that survives the rounding of 1 + u
/// cancels the error of that rounding.
template <any_pack pack>
GEVCHAIN_INLINE pack log1p_ratio(const pack& u) {
  const pack one_plus_u = 1.0 + u;
  const pack rounded_u = one_plus_u - 1.0;
  const binary_parts<pack> parts(one_plus_u);
  const pack m_plus_1 = parts.m + 1.0;
  // One division gives the reciprocals of both m + 1 and the rounded u.
  const pack inverse_product = 1.0 / (m_plus_1 * rounded_u);
  const pack z = (parts.m - 1.0) * (inverse_product * rounded_u);
  const pack ratio = parts.log(one_plus_u, z) * (inverse_product * m_plus_1);
  return select(equal(one_plus_u, 1.0), 1.0, ratio);
}

}  // namespace gevchain::detail
