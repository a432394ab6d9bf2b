// The start of a sum, or of Newton's method, in a scalar type that may carry derivatives. The
// families and their inversions use it.
#pragma once

#include <gevchain/detail/scalar.hpp>

namespace gevchain::detail {

/// Returns a 0 that has as many derivatives as the finite number `x`, each of them 0. A plain
/// constant has none in a type that counts them at run time, as Eigen's AutoDiffScalar can.
template <real_scalar T>
plain_t<T> zero_like(const T& x) {
  return x * primal_t<T>(0);
}

}  // namespace gevchain::detail
