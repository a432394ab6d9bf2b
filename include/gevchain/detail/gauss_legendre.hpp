// Gauss-Legendre rules over equal panels, for a smooth integrand that does not vanish at its ends.
#pragma once

#include <algorithm>
#include <array>
#include <numbers>

namespace gevchain::detail {

/// The Legendre polynomials at t, up to a degree.
template <unsigned Degree, class T>
constexpr std::array<T, Degree + 1> legendre_at(T t) {
  std::array<T, Degree + 1> p{1, t};
#pragma GCC unroll 16  // which makes the coefficients constants
  for (unsigned k = 1; k < Degree; ++k)
    p[k + 1] = T(2 * k + 1) / (k + 1) * t * p[k] - T(k) / (k + 1) * p[k - 1];
  return p;
}

/// Each node on (-1, 1) and its weight, by Newton's method. Boost.Math has them in a table, but its
/// header would take as long to compile as Eigen's.
template <unsigned Nodes>
inline constexpr auto gauss_rule = [] {
  std::array<std::array<double, 2>, Nodes> rule{};
  for (unsigned j = 0; j < Nodes; ++j) {
    const long double angle = std::numbers::pi * (j - (Nodes - 1) / 2.0) / (Nodes + 0.5);
    long double t = angle * (1 - angle * angle / 6 * (1 - angle * angle / 20));  // about its sine
    long double slope = 1;
    for (int step = 0; step < 12; ++step) {
      const auto p = legendre_at<Nodes>(t);
      slope = Nodes * (p[Nodes - 1] - t * p[Nodes]) / (1 - t * t);
      t -= p[Nodes] / slope;
    }
    rule[j] = {static_cast<double>(t), static_cast<double>(2 / ((1 - t * t) * slope * slope))};
  }
  return rule;
}();

/// Calls `visit(u, weight)` for each node of a rule on (0, 1), in rising order.
template <unsigned Nodes, class Visit>
void for_each_gauss_node(int panels, Visit visit) {
  static_assert(Nodes <= 15, "the first guess of a node is too rough for more");
  const double half = 0.5 / panels;
  for (int panel = 0; panel < panels; ++panel) {
    for (const auto& [node, weight] : gauss_rule<Nodes>)
      visit((2 * panel + 1 + node) * half, weight * half);
  }
}

/// The share of each node's weight that integrates the polynomial through the nodes from 0 to u.
/// With t = 2 u - 1, it is (t + 1) / 2 + the sum of P_k(node) (P_(k+1)(t) - P_(k-1)(t)) / 2 over
/// the Legendre polynomials P_k.
template <unsigned Nodes>
std::array<double, Nodes> shares_below(double u) {
  static const auto at_nodes = [] {
    std::array<std::array<double, Nodes + 1>, Nodes> rows{};  // even rows suit vector registers
    unsigned j = 0;
    for_each_gauss_node<Nodes>(1, [&](double node, double /*weight*/) {
      const auto p = legendre_at<Nodes>(2 * node - 1);
      for (unsigned k = 0; k < Nodes; ++k) rows[k][j] = p[k] / 2;
      ++j;
    });
    return rows;
  }();
  const auto p = legendre_at<Nodes>(2 * u - 1);
  std::array<double, Nodes + 1> sum{};
  sum.fill(u);
  for (unsigned k = 1; k < Nodes; ++k) {
#pragma GCC unroll 16  // which keeps the sums in registers
    for (unsigned j = 0; j <= Nodes; ++j) sum[j] += at_nodes[k][j] * (p[k + 1] - p[k - 1]);
  }
  std::array<double, Nodes> shares{};
  std::copy_n(sum.begin(), Nodes, shares.begin());
  return shares;
}

}  // namespace gevchain::detail
