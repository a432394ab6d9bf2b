// What the user of tests/scalars/dual.hpp must write.
#pragma once

#include <gevchain/core.hpp>

#include "scalars/dual.hpp"

// For a dual of duals, this hides that there are two orders.
template <class T>
struct gevchain::scalar_traits<own::dual<T>> {
  static double value(const own::dual<T>& x) { return scalar_traits<T>::value(x.v); }
};

namespace own {

// An expression that is evaluated only when it is used.
struct negated {
  dual<double> x;
  operator dual<double>() const { return -x; }
};

}  // namespace own

template <>
struct gevchain::scalar_traits<own::negated> {
  using plain_type = own::dual<double>;
};
