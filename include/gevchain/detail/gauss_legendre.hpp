// Gauss-Legendre quadrature, for a smooth integrand that does not vanish at its ends. The forward
// filter's meshes and the Gaussian threshold terms are built on it. The nodes are the roots of a
// Legendre polynomial, and are found while compiling.
#pragma once

#include <algorithm>
#include <array>
#include <numbers>

namespace gevchain::detail {

/// The Legendre polynomials P_0 to P_Degree at t, by Bonnet's recurrence.
template <unsigned Degree, class T>
constexpr std::array<T, Degree + 1> legendre_at(T t) {
  std::array<T, Degree + 1> p{1, t};
#pragma GCC unroll 16  // Unrolling makes the coefficients constants.
  for (unsigned k = 1; k < Degree; ++k)
    p[k + 1] = T(2 * k + 1) / (k + 1) * t * p[k] - T(k) / (k + 1) * p[k - 1];
  return p;
}

/// A node of a rule on (-1, 1), with its weight.
struct gauss_point {
  double node = 0;
  double weight = 0;
};

/// Finds point j of the rule with so many nodes, by Newton's method.
template <unsigned Nodes>
constexpr gauss_point find_gauss_point(unsigned j) {
  // The root is near the sine of this angle. A Taylor series stands in for std::sin, which is not
  // constexpr.
  const long double angle = std::numbers::pi * (j - (Nodes - 1) / 2.0) / (Nodes + 0.5);
  long double t = angle * (1 - angle * angle / 6 * (1 - angle * angle / 20));
  long double slope = 1;
  constexpr int newton_steps = 12;
  for (int step = 0; step < newton_steps; ++step) {
    const auto p = legendre_at<Nodes>(t);
    slope = Nodes * (p[Nodes - 1] - t * p[Nodes]) / (1 - t * t);
    t -= p[Nodes] / slope;
  }
  return {static_cast<double>(t), static_cast<double>(2 / ((1 - t * t) * slope * slope))};
}

/// The points of a rule, in rising order. Boost.Math has them in a table, but its header would take
/// as long to compile as Eigen's.
template <unsigned Nodes>
inline constexpr auto gauss_rule = [] {
  std::array<gauss_point, Nodes> rule{};
  for (unsigned j = 0; j < Nodes; ++j) rule[j] = find_gauss_point<Nodes>(j);
  return rule;
}();

/// Calls `visit(u, weight)` for each node of a composite rule on (0, 1), in rising order. The
/// panels are equal, and each has so many nodes.
template <unsigned Nodes, class Visit>
void for_each_gauss_node(int panels, Visit visit) {
  static_assert(Nodes <= 15, "the first guess of a node is too rough for more");
  const double half_width = 0.5 / panels;
  for (int panel = 0; panel < panels; ++panel) {
    for (const auto& [node, weight] : gauss_rule<Nodes>)
      visit((2 * panel + 1 + node) * half_width, weight * half_width);
  }
}

/// Tabulates P_k(node j) / 2 in row k and column j. Each row ends with a 0, because for an odd
/// number of nodes that gives it an even length, which suits vector registers.
template <unsigned Nodes>
std::array<std::array<double, Nodes + 1>, Nodes> half_legendre_at_nodes() {
  std::array<std::array<double, Nodes + 1>, Nodes> rows{};
  unsigned j = 0;
  for_each_gauss_node<Nodes>(1, [&](double u, double /*weight*/) {
    const auto p = legendre_at<Nodes>(2 * u - 1);
    for (unsigned k = 0; k < Nodes; ++k) rows[k][j] = p[k] / 2;
    ++j;
  });
  return rows;
}

/// The share of each node's weight that integrates the polynomial through the nodes from 0 to u,
/// instead of from 0 to 1. With t = 2 u - 1, it is u plus the sum over k >= 1 of
/// P_k(node) (P_(k+1)(t) - P_(k-1)(t)) / 2.
template <unsigned Nodes>
std::array<double, Nodes> shares_below(double u) {
  static const auto at_nodes = half_legendre_at_nodes<Nodes>();
  const auto p = legendre_at<Nodes>(2 * u - 1);
  std::array<double, Nodes + 1> sum{};
  sum.fill(u);
  for (unsigned k = 1; k < Nodes; ++k) {
#pragma GCC unroll 16  // Unrolling keeps the sums in registers.
    for (unsigned j = 0; j <= Nodes; ++j) sum[j] += at_nodes[k][j] * (p[k + 1] - p[k - 1]);
  }
  std::array<double, Nodes> shares{};
  std::copy_n(sum.begin(), Nodes, shares.begin());
  return shares;
}

}  // namespace gevchain::detail
