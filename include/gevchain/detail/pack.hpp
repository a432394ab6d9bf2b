// Eigen's vector registers as a number type, so that one formula serves scalars and registers.
#pragma once

#include <gevchain/detail/math.hpp>

#include <Eigen/Core>

namespace gevchain::detail {

/// Two registers of doubles. The second fills the pipeline while the first waits on a result.
class pack {
  using packet = Eigen::internal::packet_traits<double>::type;
  static constexpr int lanes = Eigen::internal::packet_traits<double>::size;

 public:
  static constexpr int size = 2 * lanes;

  pack() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): formulas mix scalars and packs freely
  EIGEN_ALWAYS_INLINE pack(double x) : a_(Eigen::internal::pset1<packet>(x)), b_(a_) {}

  EIGEN_ALWAYS_INLINE static pack load(const double* from) {
    return {Eigen::internal::ploadu<packet>(from), Eigen::internal::ploadu<packet>(from + lanes)};
  }
  EIGEN_ALWAYS_INLINE void store(double* to) const {
    Eigen::internal::pstoreu(to, a_);
    Eigen::internal::pstoreu(to + lanes, b_);
  }

  double sum() const { return Eigen::internal::predux(Eigen::internal::padd(a_, b_)); }
  double least() const { return Eigen::internal::predux_min(Eigen::internal::pmin(a_, b_)); }

#define GEVCHAIN_PACK_BINARY(name, function)                                               \
  EIGEN_ALWAYS_INLINE friend pack name(const pack& x, const pack& y) {                     \
    return {Eigen::internal::function(x.a_, y.a_), Eigen::internal::function(x.b_, y.b_)}; \
  }
  GEVCHAIN_PACK_BINARY(operator+, padd)
  GEVCHAIN_PACK_BINARY(operator-, psub)
  GEVCHAIN_PACK_BINARY(operator*, pmul)
  GEVCHAIN_PACK_BINARY(operator/, pdiv)
  GEVCHAIN_PACK_BINARY(min, pmin)
  // A comparison gives a mask: all bits set in the lanes where it holds.
  GEVCHAIN_PACK_BINARY(operator<, pcmp_lt)
  GEVCHAIN_PACK_BINARY(equal, pcmp_eq)
  GEVCHAIN_PACK_BINARY(operator&, pand)
#undef GEVCHAIN_PACK_BINARY

  EIGEN_ALWAYS_INLINE friend pack operator-(const pack& x) { return 0.0 - x; }
  EIGEN_ALWAYS_INLINE pack& operator+=(const pack& x) { return *this = *this + x; }

  EIGEN_ALWAYS_INLINE pack choose(const pack& x, const pack& y) const {
    return {Eigen::internal::pselect(a_, x.a_, y.a_), Eigen::internal::pselect(b_, x.b_, y.b_)};
  }

  EIGEN_ALWAYS_INLINE friend pack exp(const pack& x) {
    return {Eigen::internal::pexp(x.a_), Eigen::internal::pexp(x.b_)};
  }
  EIGEN_ALWAYS_INLINE friend pack log(const pack& x) {
    return {Eigen::internal::plog(x.a_), Eigen::internal::plog(x.b_)};
  }
  // These two have a small absolute error, not a relative one, which is all that a sum needs.
  EIGEN_ALWAYS_INLINE friend pack log1p(const pack& x) { return log(1.0 + x); }
  EIGEN_ALWAYS_INLINE friend pack expm1(const pack& x) { return exp(x) - 1.0; }

  /// log1p(u) / u. Dividing by the u that survives rounding cancels the error of 1 + u.
  EIGEN_ALWAYS_INLINE friend pack log1p_ratio(const pack& u) {
    const pack t = 1.0 + u;
    return equal(t, 1.0).choose(1.0, log(t) / (t - 1.0));
  }

 private:
  EIGEN_ALWAYS_INLINE pack(const packet& a, const packet& b) : a_(a), b_(b) {}

  packet a_;
  packet b_;
};

EIGEN_ALWAYS_INLINE pack select(const pack& mask, const pack& if_true, const pack& if_false) {
  return mask.choose(if_true, if_false);
}

/// The mask of lanes that are not NaN.
EIGEN_ALWAYS_INLINE pack is_present(const pack& x) { return equal(x, x); }

/// The length of an array that holds n values in whole packs.
template <std::integral N>
constexpr N padded(N n) {
  return (n + pack::size - 1) / pack::size * pack::size;
}

}  // namespace gevchain::detail
