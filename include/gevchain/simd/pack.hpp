// Vector registers as a number type, so that one formula serves scalars and registers. It is
// written with the compiler's own vectors, which take whatever instructions the calling function
// allows.
#pragma once

#include <gevchain/detail/inline.hpp>
#include <gevchain/detail/strict_math.hpp>

#include <cstdint>
#include <utility>

namespace gevchain::detail {

/// A register of doubles, the same bits as integers, and the register at any address.
template <int Lanes>
struct register_of {
#if defined(__GNUC__)
  // NOLINTBEGIN(modernize-use-using): GCC drops these attributes from an alias in a template
  typedef double real __attribute__((vector_size(8 * Lanes)));
  typedef std::uint64_t bits __attribute__((vector_size(8 * Lanes)));
  typedef double unaligned __attribute__((vector_size(8 * Lanes), aligned(8)));
  // NOLINTEND(modernize-use-using)
#endif
};

template <>
struct register_of<1> {
  using real = double;
  using bits = std::uint64_t;
  using unaligned = double;
};

template <int Lanes, class Registers>
class basic_pack;

// No function here takes or returns a bare register, as how that is passed depends on the
// instructions. For the same reason std::bit_cast gives way to the builtin behind it.
#define GEVCHAIN_BITS(x) __builtin_bit_cast(bits, x)
#define GEVCHAIN_EACH(expression)       \
  pack result;                          \
  ((result.r_[K] = (expression)), ...); \
  return result

/// Several registers of doubles, so that the others fill the pipeline while one waits on a result.
template <int Lanes, int... K>
class alignas(8 * Lanes) basic_pack<Lanes, std::integer_sequence<int, K...>> {
  using pack = basic_pack;
  using real = typename register_of<Lanes>::real;
  using bits = typename register_of<Lanes>::bits;
  using unaligned = typename register_of<Lanes>::unaligned;

 public:
  static constexpr int size = sizeof...(K) * Lanes;
  using single_register = basic_pack<Lanes, std::integer_sequence<int, 0>>;

  basic_pack() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): formulas mix scalars and packs freely
  GEVCHAIN_INLINE basic_pack(double x) {
    const real all = x - real{};
    ((r_[K] = all), ...);
  }

  GEVCHAIN_INLINE static pack load(const double* from) {
    GEVCHAIN_EACH(reinterpret_cast<const unaligned*>(from)[K]);
  }
  GEVCHAIN_INLINE void store(double* to) const {
    ((reinterpret_cast<unaligned*>(to)[K] = r_[K]), ...);
  }

  GEVCHAIN_INLINE double sum() const {
    return fold([](auto& x, const auto& y) GEVCHAIN_INLINED { x += y; });
  }
  GEVCHAIN_INLINE double least() const {
    return fold([](auto& x, const auto& y) GEVCHAIN_INLINED { x = y < x ? y : x; });
  }

  GEVCHAIN_INLINE friend pack operator+(const pack& x, const pack& y) {
    GEVCHAIN_EACH(x.r_[K] + y.r_[K]);
  }
  GEVCHAIN_INLINE friend pack operator-(const pack& x, const pack& y) {
    GEVCHAIN_EACH(x.r_[K] - y.r_[K]);
  }
  GEVCHAIN_INLINE friend pack operator*(const pack& x, const pack& y) {
    GEVCHAIN_EACH(x.r_[K] * y.r_[K]);
  }
  GEVCHAIN_INLINE friend pack operator/(const pack& x, const pack& y) {
    GEVCHAIN_EACH(x.r_[K] / y.r_[K]);
  }
  GEVCHAIN_INLINE friend pack operator-(const pack& x) { GEVCHAIN_EACH(-x.r_[K]); }
  GEVCHAIN_INLINE pack& operator+=(const pack& x) { return *this = *this + x; }

  /// In one expression, which every compiler fuses where it can.
  GEVCHAIN_INLINE friend pack multiply_add(const pack& x, const pack& y, const pack& z) {
    GEVCHAIN_EACH(x.r_[K] * y.r_[K] + z.r_[K]);
  }

  // These two keep a NaN in x.
  GEVCHAIN_INLINE friend pack min(const pack& x, const pack& y) {
    GEVCHAIN_EACH(y.r_[K] < x.r_[K] ? y.r_[K] : x.r_[K]);
  }
  GEVCHAIN_INLINE friend pack max(const pack& x, const pack& y) {
    GEVCHAIN_EACH(x.r_[K] < y.r_[K] ? y.r_[K] : x.r_[K]);
  }

  // A comparison gives a mask, which has all bits set in the lanes where it holds.
  GEVCHAIN_INLINE friend pack operator<(const pack& x, const pack& y) {
    GEVCHAIN_EACH(__builtin_bit_cast(real, bits(x.r_[K] < y.r_[K] ? ~bits{} : bits{})));
  }
  GEVCHAIN_INLINE friend pack equal(const pack& x, const pack& y) {
    GEVCHAIN_EACH(__builtin_bit_cast(real, bits(x.r_[K] == y.r_[K] ? ~bits{} : bits{})));
  }
  /// The mask of lanes that are not NaN.
  GEVCHAIN_INLINE friend pack is_present(const pack& x) { return equal(x, x); }

  /// x where the mask holds, and 0 elsewhere.
  GEVCHAIN_INLINE friend pack operator&(const pack& mask, const pack& x) {
    GEVCHAIN_EACH(__builtin_bit_cast(real, GEVCHAIN_BITS(mask.r_[K]) & GEVCHAIN_BITS(x.r_[K])));
  }
  GEVCHAIN_INLINE friend pack select(const pack& mask, const pack& x, const pack& y) {
    GEVCHAIN_EACH(
        __builtin_bit_cast(real, (GEVCHAIN_BITS(mask.r_[K]) & GEVCHAIN_BITS(x.r_[K])) |
                                     (~GEVCHAIN_BITS(mask.r_[K]) & GEVCHAIN_BITS(y.r_[K]))));
  }

  /// The pack after `change` has altered the bits of each lane, as an unsigned integer.
  template <class Change>
  GEVCHAIN_INLINE pack on_bits(Change change) const {
    bits all[] = {GEVCHAIN_BITS(r_[K])...};  // NOLINT(*-avoid-c-arrays)
    (change(all[K]), ...);
    GEVCHAIN_EACH(__builtin_bit_cast(real, all[K]));
  }

 private:
  /// Combines the registers, and then halves of the one that is left, down to one lane.
  template <class Combine>
  GEVCHAIN_INLINE double fold(Combine combine) const {
    real all = r_[0];
    ((K > 0 ? combine(all, r_[K]) : void()), ...);
    return fold_lanes<Lanes>(all, combine);
  }

  template <int Width, class Combine>
  GEVCHAIN_INLINE static double fold_lanes(const typename register_of<Width>::real& all,
                                           Combine combine) {
    if constexpr (Width == 1) {
      return all;
    } else {
      struct halves {
        typename register_of<Width / 2>::real low, high;
      };
      auto both = __builtin_bit_cast(halves, all);
      combine(both.low, both.high);
      return fold_lanes<Width / 2>(both.low, combine);
    }
  }

  real r_[sizeof...(K)];  // NOLINT(*-avoid-c-arrays): a template argument drops the attributes
};

#undef GEVCHAIN_EACH
#undef GEVCHAIN_BITS

template <class V>
inline constexpr bool is_pack = false;
template <int Lanes, class Registers>
inline constexpr bool is_pack<basic_pack<Lanes, Registers>> = true;

template <class V>
concept any_pack = is_pack<V>;

/// Every pack's size divides this, so arrays that are padded to it serve them all.
inline constexpr int widest_pack = 16;

/// The length of an array that holds n values in whole packs of any size.
constexpr int padded(int n) { return (n + widest_pack - 1) / widest_pack * widest_pack; }

}  // namespace gevchain::detail
