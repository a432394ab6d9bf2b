// Vector registers as a number type, called a pack, so that one formula serves scalars and
// registers. A kernel gets its type of pack from `on_vectors` in instructions.hpp. The pack is
// written with the vector extensions of GCC and Clang, which take whatever instructions the calling
// function allows.
//
// A lane is one double of a pack. Lanes cannot branch apart, so a comparison gives a mask, which is
// a pack with all bits set in the lanes where it holds. Then `select(mask, x, y)` stands for the
// conditional operator, and `mask & x` is short for `select(mask, x, 0)`.
#pragma once

#include <gevchain/detail/inline.hpp>
#include <gevchain/detail/strict_math.hpp>

#include <cstdint>
#include <utility>

namespace gevchain::detail {

/// This names three views of one register: as doubles, as the same bits in integers, and as doubles
/// at an address that need not be aligned for the register.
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

/// A register of one lane is a plain double, which needs no extension.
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

// This is the body of a function that returns a pack, whose register K is the expression.
#define GEVCHAIN_EACH(expression)       \
  pack result;                          \
  ((result.r_[K] = (expression)), ...); \
  return result

/// This holds several registers of doubles, so that the others fill the pipeline while one waits on
/// a result. K numbers the registers, and each operation is a fold over K, which leaves no loop.
template <int Lanes, int... K>
class alignas(8 * Lanes) basic_pack<Lanes, std::integer_sequence<int, K...>> {
  using pack = basic_pack;
  using real = typename register_of<Lanes>::real;
  using bits = typename register_of<Lanes>::bits;
  using unaligned = typename register_of<Lanes>::unaligned;

 public:
  /// The number of lanes in all the registers together.
  static constexpr int size = sizeof...(K) * Lanes;
  /// The pack that has just one of these registers.
  using single_register = basic_pack<Lanes, std::integer_sequence<int, 0>>;

  /// Leaves the lanes uninitialised.
  basic_pack() = default;

  /// Sets every lane to x.
  // NOLINTNEXTLINE(google-explicit-constructor): formulas mix scalars and packs freely
  GEVCHAIN_INLINE basic_pack(double x) {
    // Arithmetic between a scalar and a register repeats the scalar in each lane. Subtracting 0
    // changes no value, whereas adding it would turn -0 into 0.
    const real all = x - real{};
    ((r_[K] = all), ...);
  }

  /// Reads `size` doubles, from any address.
  GEVCHAIN_INLINE static pack load(const double* from) {
    GEVCHAIN_EACH(reinterpret_cast<const unaligned*>(from)[K]);
  }
  /// Writes `size` doubles, to any address.
  GEVCHAIN_INLINE void store(double* to) const {
    ((reinterpret_cast<unaligned*>(to)[K] = r_[K]), ...);
  }

  /// Returns the sum of the lanes.
  GEVCHAIN_INLINE double sum() const {
    return fold([](auto& x, const auto& y) GEVCHAIN_INLINED { x += y; });
  }
  /// Returns the least of the lanes.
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
  GEVCHAIN_INLINE pack& operator+=(const pack& x) {
    *this = *this + x;
    return *this;
  }

  /// Returns x y + z. It is one expression, which every compiler fuses where it can.
  GEVCHAIN_INLINE friend pack multiply_add(const pack& x, const pack& y, const pack& z) {
    GEVCHAIN_EACH(x.r_[K] * y.r_[K] + z.r_[K]);
  }

  // In a lane where either is NaN, these two return x.
  GEVCHAIN_INLINE friend pack min(const pack& x, const pack& y) {
    GEVCHAIN_EACH(y.r_[K] < x.r_[K] ? y.r_[K] : x.r_[K]);
  }
  GEVCHAIN_INLINE friend pack max(const pack& x, const pack& y) {
    GEVCHAIN_EACH(x.r_[K] < y.r_[K] ? y.r_[K] : x.r_[K]);
  }

  // These two comparisons return masks.
  GEVCHAIN_INLINE friend pack operator<(const pack& x, const pack& y) {
    GEVCHAIN_EACH(__builtin_bit_cast(real, bits(x.r_[K] < y.r_[K] ? ~bits{} : bits{})));
  }
  GEVCHAIN_INLINE friend pack equal(const pack& x, const pack& y) {
    GEVCHAIN_EACH(__builtin_bit_cast(real, bits(x.r_[K] == y.r_[K] ? ~bits{} : bits{})));
  }
  /// Returns the mask of the lanes that are not NaN, which is how a missing block is marked.
  GEVCHAIN_INLINE friend pack is_present(const pack& x) { return equal(x, x); }

  /// Returns x where the mask holds, and 0 elsewhere, even if x is NaN there.
  GEVCHAIN_INLINE friend pack operator&(const pack& mask, const pack& x) {
    GEVCHAIN_EACH(__builtin_bit_cast(real, GEVCHAIN_BITS(mask.r_[K]) & GEVCHAIN_BITS(x.r_[K])));
  }
  /// Returns x where the mask holds, and y elsewhere.
  GEVCHAIN_INLINE friend pack select(const pack& mask, const pack& x, const pack& y) {
    GEVCHAIN_EACH(
        __builtin_bit_cast(real, (GEVCHAIN_BITS(mask.r_[K]) & GEVCHAIN_BITS(x.r_[K])) |
                                     (~GEVCHAIN_BITS(mask.r_[K]) & GEVCHAIN_BITS(y.r_[K]))));
  }

  /// Returns a copy in which `change` has altered the bits of each lane, as an unsigned integer. It
  /// takes them by reference, since no function may return a bare register.
  template <class Change>
  GEVCHAIN_INLINE pack on_bits(Change change) const {
    bits all[] = {GEVCHAIN_BITS(r_[K])...};  // NOLINT(*-avoid-c-arrays)
    (change(all[K]), ...);
    GEVCHAIN_EACH(__builtin_bit_cast(real, all[K]));
  }

 private:
  /// Reduces the pack to one number, where `combine(x, y)` merges y into x. The later registers
  /// are merged into the first, and then its lanes are.
  template <class Combine>
  GEVCHAIN_INLINE double fold(Combine combine) const {
    real all = r_[0];
    ((K > 0 ? combine(all, r_[K]) : void()), ...);
    return fold_lanes<Lanes>(all, combine);
  }

  /// Merges the high half of a register into the low half, again and again, down to one lane.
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

/// This is a pack of any set of instructions.
template <class V>
concept any_pack = is_pack<V>;

/// Every pack's size divides this, so arrays that are padded to it serve them all.
inline constexpr int widest_pack = 16;

/// Returns the length of an array that holds n values in whole packs of any size.
constexpr int padded(int n) { return (n + widest_pack - 1) / widest_pack * widest_pack; }

}  // namespace gevchain::detail
