// The generalised extreme value distribution. All work is done on the standard Gumbel scale
// l = log1p(xi s) / xi, with s = (y - mu) / sigma, because the Frechet scale overflows and the cdf
// rounds to 1.
#pragma once

#include <gevchain/margins/distribution.hpp>

#include <utility>

namespace gevchain {
namespace detail {

// The next two functions work on scalars and on vector registers alike.

template <class V>
GEVCHAIN_INLINE V standard_to_gumbel(const V& s, const V& xi) {
  return s * log1p_ratio(V(xi * s));
}

/// log f(y) + log sigma, from l and x = exp(-l).
template <class V>
GEVCHAIN_INLINE V standard_log_density(const V& l, const V& x, const V& xi) {
  return -(l + xi * l) - x;
}

/// 1 + xi (y - mu) / sigma to full relative precision, which the plain formula loses to
/// cancellation near the endpoint.
template <std::floating_point T>
T endpoint_margin(T y, T mu, T sigma, T xi) {
  const T difference = y - mu;
  const T taken = difference - y;
  const T rounding = (y - (difference - taken)) - (mu + taken);
  return (std::fma(xi, difference, sigma) + xi * rounding) / sigma;
}

}  // namespace detail

/// This is the generalised extreme value distribution, GEV(mu, sigma, xi). **A positive shape xi is
/// heavy-tailed**, as in Coles and R; SciPy's `c` is -xi. The shape may be 0 or arbitrarily near
/// it.
/// @tparam T The scalar type, which is deduced from the constructor's arguments.
template <real_scalar T = double>
class gev_distribution {
  static_assert(std::same_as<T, detail::plain_t<T>>, "T must not be an integer or an expression");

 public:
  /// The scalar type of the results.
  using value_type = T;

  /// Makes the distribution from its three parameters.
  /// @param location mu.
  /// @param scale sigma.
  /// @param shape xi.
  /// @throws std::domain_error if a parameter is not finite, or the scale is not positive.
  template <detail::widens_to<T> Location, detail::widens_to<T> Scale, detail::widens_to<T> Shape>
  gev_distribution(const Location& location, const Scale& scale, const Shape& shape)
      : location_(static_cast<T>(location)),
        scale_(static_cast<T>(scale)),
        shape_(static_cast<T>(shape)) {
    detail::check_finite("gev_distribution", "location", location_);
    detail::check_positive("gev_distribution", "scale", scale_);
    detail::check_finite("gev_distribution", "shape", shape_);
  }

  /// Converts the distribution `other` from another scalar type.
  template <real_scalar U>
  explicit gev_distribution(const gev_distribution<U>& other)
      : gev_distribution(static_cast<T>(other.location()), static_cast<T>(other.scale()),
                         static_cast<T>(other.shape())) {}

  /// Returns the location, mu.
  const T& location() const { return location_; }
  /// Returns the scale, sigma.
  const T& scale() const { return scale_; }
  /// Returns the shape, xi.
  const T& shape() const { return shape_; }

  /// Returns the finite end of the support, for a shape other than 0.
  T endpoint() const { return location_ - scale_ / shape_; }

  /// Computes `to_gumbel` without checking its argument.
  template <real_scalar U>
  U gumbel_of(const U& y) const {
    using detail::primal;
    if constexpr (!std::same_as<U, T>) {
      return gev_distribution<U>(*this).gumbel_of(y);
    } else {
      if (detail::autodiff<T> && !detail::is_finite(y)) return T(primal(y));
      const T s = (y - location_) / scale_;
      const T u = shape_ * s;
      const auto limit = [&] { return primal(s) > 0 ? infinite() : T(-infinite()); };
      if (!detail::is_finite(u)) return limit();
      if (primal(u) < -0.875) {
        const bool beyond =
            primal(s) > 0 ? primal(y) >= primal(endpoint()) : primal(y) <= primal(endpoint());
        if (beyond || primal(u) <= -1) return limit();
        if constexpr (std::floating_point<T>) {
          const T margin = detail::endpoint_margin(y, location_, scale_, shape_);
          return margin > 0 ? std::log(margin) / shape_ : limit();
        }
      }
      return detail::standard_to_gumbel(s, shape_);
    }
  }

  /// Computes `from_gumbel` without checking its argument.
  template <real_scalar U>
  U value_of(const U& l) const {
    using detail::primal;
    if constexpr (!std::same_as<U, T>) {
      return gev_distribution<U>(*this).value_of(l);
    } else {
      if (!detail::is_finite(l)) return primal(shape_) * primal(l) < 0 ? endpoint() : l;
      const T u = shape_ * l;
      // In this form the result rounds to the endpoint and never past it.
      if (primal(u) < -1) return location_ + scale_ * math::expm1(u) / shape_;
      return location_ + scale_ * l * detail::expm1_ratio(u);
    }
  }

  /// Computes `logpdf` without checking its argument.
  template <real_scalar U>
  U log_density(const U& y) const {
    using detail::primal;
    const U l = gumbel_of(y);
    const U x = math::exp(-l);
    const U log_scale(math::log(scale_));
    if (detail::is_finite(l) && detail::is_finite(x)) {
      return detail::standard_log_density(l, x, U(shape_)) - log_scale;
    }
    if (primal(shape_) <= -1 && primal(y) == primal(endpoint())) {
      return primal(shape_) == -1 ? U(-log_scale) : detail::infinity<U>();
    }
    return -detail::infinity<U>();
  }

  /// Computes `logcdf` without checking its argument.
  template <real_scalar U>
  U log_probability(const U& y) const {
    return -math::exp(-gumbel_of(y));
  }

  /// Returns the y whose `logcdf` is log_p.
  template <real_scalar U>
  U inverse(const U& log_p) const {
    return value_of(U(-math::log(-log_p)));
  }

 private:
  /// Far in the tail, P(Y > y) = 1 - exp(-exp(-l)) is exp(-l).
  template <real_scalar U>
  friend U far_log_survival(const gev_distribution& g, const U& y) {
    return -g.gumbel_of(y);
  }

  static T infinite() { return detail::infinity<T>(); }

  T location_;
  T scale_;
  T shape_;
};

/// Deduces the template arguments of `gev_distribution` from those of its constructor.
template <real_scalar Location, real_scalar Scale, real_scalar Shape>
gev_distribution(Location, Scale, Shape)
    -> gev_distribution<detail::promote_t<Location, Scale, Shape>>;

/// Returns the lower and upper ends of the support; at least one is infinite.
template <real_scalar T>
std::pair<T, T> support(const gev_distribution<T>& g) {
  return {g.value_of(T(-detail::infinity<T>())), g.value_of(detail::infinity<T>())};
}

/// Transforms a value from the data's scale to the standard Gumbel scale.
/// @param g The distribution.
/// @param y The value on the data's scale.
/// @return -log(-log F(y)), which is infinite at and beyond the ends of the support.
/// @throws std::domain_error if `y` is NaN.
template <real_scalar T, real_scalar Y>
detail::result_t<T, Y> to_gumbel(const gev_distribution<T>& g, const Y& y) {
  detail::check_number("to_gumbel", "y", y);
  return g.gumbel_of(static_cast<detail::result_t<T, Y>>(y));
}

/// Transforms a value from the standard Gumbel scale to the data's scale.
/// @param g The distribution.
/// @param l The value on the Gumbel scale, which may be infinite.
/// @return The y for which `to_gumbel(g, y)` is `l`.
/// @throws std::domain_error if `l` is NaN.
template <real_scalar T, real_scalar L>
detail::result_t<T, L> from_gumbel(const gev_distribution<T>& g, const L& l) {
  detail::check_number("from_gumbel", "l", l);
  return g.value_of(static_cast<detail::result_t<T, L>>(l));
}

/// Transforms a value from the data's scale to the unit Frechet scale.
/// @param g The distribution.
/// @param y The value on the data's scale.
/// @return -1 / log F(y), which is 0 or infinite at and beyond the ends of the support.
/// @throws std::domain_error if `y` is NaN.
template <real_scalar T, real_scalar Y>
detail::result_t<T, Y> to_frechet(const gev_distribution<T>& g, const Y& y) {
  detail::check_number("to_frechet", "y", y);
  return math::exp(to_gumbel(g, y));
}

/// Transforms a value from the unit Frechet scale to the data's scale.
/// @param g The distribution.
/// @param z The value on the Frechet scale, which may be infinite.
/// @return The y for which `to_frechet(g, y)` is `z`.
/// @throws std::domain_error if `z` is negative or NaN.
template <real_scalar T, real_scalar Z>
detail::result_t<T, Z> from_frechet(const gev_distribution<T>& g, const Z& z) {
  detail::check(detail::primal(z) >= 0, "from_frechet", "z", z, "at least 0");
  return g.value_of(math::log(static_cast<detail::result_t<T, Z>>(z)));
}

}  // namespace gevchain
