// Gauss-Legendre rules over equal panels, for a smooth integrand that does not vanish at its ends.
#pragma once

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

}  // namespace gevchain::detail
