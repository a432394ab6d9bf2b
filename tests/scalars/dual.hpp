// The least that a user's own scalar with a derivative must have. It has no comparisons, no
// compound assignments and no numeric_limits.
#pragma once

#include <cmath>

namespace own {

template <class T>
struct dual {
  T v{};
  T d{};

  dual() = default;
  dual(double value) : v(value) {}
  dual(T value, T slope) : v(value), d(slope) {}

  friend dual operator-(const dual& a) { return {-a.v, -a.d}; }
  friend dual operator+(const dual& a, const dual& b) { return {a.v + b.v, a.d + b.d}; }
  friend dual operator-(const dual& a, const dual& b) { return {a.v - b.v, a.d - b.d}; }
  friend dual operator*(const dual& a, const dual& b) { return {a.v * b.v, a.d * b.v + a.v * b.d}; }
  friend dual operator/(const dual& a, const dual& b) {
    return {a.v / b.v, (a.d - a.v / b.v * b.d) / b.v};
  }
  friend dual exp(const dual& a) {
    using std::exp;
    return {exp(a.v), exp(a.v) * a.d};
  }
  friend dual log(const dual& a) {
    using std::log;
    return {log(a.v), a.d / a.v};
  }
  friend dual sqrt(const dual& a) {
    using std::sqrt;
    return {sqrt(a.v), a.d / (2 * sqrt(a.v))};
  }
};

}  // namespace own
