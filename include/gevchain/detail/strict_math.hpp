// Refuses the compiler flags that would silently change results. The library needs NaN and
// infinity, and it rounds and corrects sums by adding a number and taking it away again.
#pragma once

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "gevchain needs NaN and infinity: compile without -ffast-math and -ffinite-math-only"
#elif defined(__ASSOCIATIVE_MATH__) || defined(_M_FP_FAST)
#error "gevchain needs exact rounding: compile without -ffast-math and -funsafe-math-optimizations"
#elif defined(__GNUC__) && defined(__OPTIMIZE__)
#if __has_attribute(error)

// Clang, and GCC before version 12, have no macro for these flags. So this asks the optimiser what
// it thinks it knows of an unknown number, and a call that is left over is an error.
namespace gevchain::detail {

[[gnu::error(
    "gevchain needs exact rounding, NaN and infinity: compile without -ffast-math, "
    "-funsafe-math-optimizations, -fassociative-math and -fno-honor-nans or -infinities")]] void
refuse_unsafe_math();

[[gnu::used]] inline void check_compiler_flags(double x) {
  using bits = unsigned long long;
  const double rounded = (x + 0x1p52) - 0x1p52;
  const bits change = __builtin_bit_cast(bits, rounded) ^ __builtin_bit_cast(bits, x);
  const int nan = __builtin_isnan(x);
  const int infinite = __builtin_isinf(x + 1);
  if (__builtin_constant_p(change) != 0 || __builtin_constant_p(nan) != 0 ||
      __builtin_constant_p(infinite) != 0)
    refuse_unsafe_math();
}

}  // namespace gevchain::detail

#endif
#endif
