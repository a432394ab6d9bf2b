// The parameters of a GEV as raw numbers, which no constructor checks.
#pragma once

#include <gevchain/detail/scalar.hpp>

namespace gevchain {

/// Three numbers that may or may not be the parameters of a GEV.
template <real_scalar T = double>
struct gev_parameters {
  T location;  ///< mu.
  T scale;     ///< sigma.
  T shape;     ///< xi.

  /// Returns whether `gev_distribution` would accept them.
  bool is_valid() const {
    return detail::is_finite(location) && detail::is_finite(scale) && detail::is_finite(shape) &&
           detail::primal(scale) > 0;
  }
};

/// Deduces the template arguments of `gev_parameters` from those of its constructor.
template <real_scalar Location, real_scalar Scale, real_scalar Shape>
gev_parameters(Location, Scale, Shape) -> gev_parameters<detail::promote_t<Location, Scale, Shape>>;

}  // namespace gevchain
