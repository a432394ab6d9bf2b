// Gauss-Legendre rules over equal panels, for a smooth integrand that does not vanish at its ends.
#pragma once

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>

namespace gevchain::detail {

/// Calls `visit(u, weight)` for each node of a rule on (0, 1), in rising order.
template <unsigned Nodes, class Visit>
void for_each_gauss_node(int panels, Visit visit) {
  static_assert(Nodes % 2 == 1, "Boost lists the centre of an odd rule first");
  using rule = boost::math::quadrature::gauss<double, Nodes>;
  constexpr int side = Nodes / 2;
  const double half = 0.5 / panels;
  for (int panel = 0; panel < panels; ++panel) {
    for (int k = -side; k <= side; ++k) {
      const double offset = k < 0 ? -rule::abscissa()[-k] : rule::abscissa()[k];
      visit((2 * panel + 1 + offset) * half, rule::weights()[k < 0 ? -k : k] * half);
    }
  }
}

/// The share of each node's weight that integrates the polynomial through the nodes from 0 to u.
/// With t = 2 u - 1, it is (t + 1) / 2 + the sum of P_k(node) (P_(k+1)(t) - P_(k-1)(t)) / 2 over
/// the Legendre polynomials P_k.
template <unsigned Nodes>
std::array<double, Nodes> shares_below(double u) {
  const auto legendre = [](double t) {
    std::array<double, Nodes + 1> p{1, t};
#pragma GCC unroll 16  // which makes the coefficients constants
    for (unsigned k = 1; k < Nodes; ++k)
      p[k + 1] = (2.0 * k + 1) / (k + 1) * t * p[k] - k / (k + 1.0) * p[k - 1];
    return p;
  };
  static const auto at_nodes = [&] {
    std::array<std::array<double, Nodes + 1>, Nodes> rows{};  // even rows suit vector registers
    unsigned j = 0;
    for_each_gauss_node<Nodes>(1, [&](double node, double /*weight*/) {
      const auto p = legendre(2 * node - 1);
      for (unsigned k = 0; k < Nodes; ++k) rows[k][j] = p[k] / 2;
      ++j;
    });
    return rows;
  }();
  const auto p = legendre(2 * u - 1);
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
