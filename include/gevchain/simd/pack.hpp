// Eigen's vector registers as a number type, so that one formula serves scalars and registers.
#pragma once

#include <gevchain/detail/math.hpp>

#include <Eigen/Core>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

// GCC 12 takes the undefined register that its own AVX-512 header starts from for a mistake.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

namespace gevchain::detail {

template <class Registers>
class basic_pack;

/// Several registers of doubles, so that the others fill the pipeline while one waits on a result.
template <int... K>
class basic_pack<std::integer_sequence<int, K...>> {
  using packet = Eigen::internal::packet_traits<double>::type;
  using pack = basic_pack;
  static constexpr std::ptrdiff_t lanes = Eigen::internal::packet_traits<double>::size;

 public:
  static constexpr int size = sizeof...(K) * lanes;

  basic_pack() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): formulas mix scalars and packs freely
  EIGEN_ALWAYS_INLINE basic_pack(double x) : r_{((void)K, Eigen::internal::pset1<packet>(x))...} {}

  EIGEN_ALWAYS_INLINE static pack load(const double* from) {
    return of(Eigen::internal::ploadu<packet>(from + K * lanes)...);
  }
  EIGEN_ALWAYS_INLINE void store(double* to) const {
    (Eigen::internal::pstoreu(to + K * lanes, r_[K]), ...);
  }

  EIGEN_ALWAYS_INLINE double sum() const {
    packet total = r_[0];
    ((total = K == 0 ? total : Eigen::internal::padd(total, r_[K])), ...);
    return Eigen::internal::predux(total);
  }
  EIGEN_ALWAYS_INLINE double least() const {
    packet low = r_[0];
    ((low = K == 0 ? low : Eigen::internal::pmin(low, r_[K])), ...);
    return Eigen::internal::predux_min(low);
  }

#define GEVCHAIN_PACK_BINARY(name, function)                           \
  EIGEN_ALWAYS_INLINE friend pack name(const pack& x, const pack& y) { \
    return of(Eigen::internal::function(x.r_[K], y.r_[K])...);         \
  }
  GEVCHAIN_PACK_BINARY(operator+, padd)
  GEVCHAIN_PACK_BINARY(operator-, psub)
  GEVCHAIN_PACK_BINARY(operator*, pmul)
  GEVCHAIN_PACK_BINARY(operator/, pdiv)
  GEVCHAIN_PACK_BINARY(min, pmin)
  GEVCHAIN_PACK_BINARY(max, pmax)
  // A comparison gives a mask: all bits set in the lanes where it holds.
  GEVCHAIN_PACK_BINARY(operator<, pcmp_lt)
  GEVCHAIN_PACK_BINARY(equal, pcmp_eq)

#undef GEVCHAIN_PACK_BINARY

  /// x where the mask holds, and 0 elsewhere. Without vector instructions a mask may be just 1.
  EIGEN_ALWAYS_INLINE friend pack operator&(const pack& mask, const pack& x) {
    if constexpr (lanes == 1) return select(mask, x, pack(0.0));
    return of(Eigen::internal::pand(mask.r_[K], x.r_[K])...);
  }

  EIGEN_ALWAYS_INLINE friend pack operator-(const pack& x) { return 0.0 - x; }
  EIGEN_ALWAYS_INLINE friend pack sqrt(const pack& x) {
    return of(Eigen::internal::psqrt(x.r_[K])...);
  }
  EIGEN_ALWAYS_INLINE pack& operator+=(const pack& x) { return *this = *this + x; }

  EIGEN_ALWAYS_INLINE friend pack multiply_add(const pack& x, const pack& y, const pack& z) {
    return of(Eigen::internal::pmadd(x.r_[K], y.r_[K], z.r_[K])...);
  }
  EIGEN_ALWAYS_INLINE friend pack select(const pack& mask, const pack& x, const pack& y) {
    return of(Eigen::internal::pselect(mask.r_[K], x.r_[K], y.r_[K])...);
  }

  /// Applies f to the bits of each lane as an unsigned integer, for which Eigen has no packet.
  template <class F>
  EIGEN_ALWAYS_INLINE pack on_bits(F f) const {
#if defined(__GNUC__)
    using integers [[gnu::vector_size(sizeof(packet))]] = std::uint64_t;
    return of(__builtin_bit_cast(packet, f(__builtin_bit_cast(integers, r_[K])))...);
#else
    auto all = std::bit_cast<std::array<std::uint64_t, size>>(*this);
    for (auto& bits : all) bits = f(bits);
    return std::bit_cast<pack>(all);
#endif
  }

 private:
  template <class... Packets>
  EIGEN_ALWAYS_INLINE static pack of(Packets... registers) {
    pack result;
    ((result.r_[K] = registers), ...);
    return result;
  }

  packet r_[sizeof...(K)];  // NOLINT(*-avoid-c-arrays): a template argument drops the alignment
};

/// Four registers, but no more than 16 lanes: a short series is padded to whole packs.
using pack =
    basic_pack <
    std::make_integer_sequence<int, Eigen::internal::packet_traits<double>::size<8 ? 4 : 2>>;

/// The mask of lanes that are not NaN.
EIGEN_ALWAYS_INLINE pack is_present(const pack& x) { return equal(x, x); }

/// The sum of the products of n values.
inline double dot(const double* a, const double* b, Eigen::Index n) {
  pack packed = 0.0;
  Eigen::Index i = 0;
  for (; i + pack::size <= n; i += pack::size)
    packed = multiply_add(pack::load(a + i), pack::load(b + i), packed);
  double sum = packed.sum();
  for (; i < n; ++i) sum += a[i] * b[i];
  return sum;
}

/// The length of an array that holds n values in whole packs.
constexpr int padded(int n) { return (n + pack::size - 1) / pack::size * pack::size; }

}  // namespace gevchain::detail

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
