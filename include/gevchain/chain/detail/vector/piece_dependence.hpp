// The dependence's share of the log-likelihood for a piece whose margins are done.
#pragma once

#include <gevchain/chain/detail/vector/gaussian_steps.hpp>
#include <gevchain/chain/detail/vector/logistic_steps.hpp>
#include <gevchain/chain/detail/vector/piece_pairs.hpp>
#include <gevchain/dependence/transition.hpp>

#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

namespace gevchain::detail {

/// Calls `visit(t, past)` for each observed block that follows another.
template <class Visit>
void for_each_step(const piece& work, Visit visit) {
  history<double> past;
  for (int t = 0; t < work.count; ++t) {
    if (is_nan(work.s[t])) {
      past = {};
      continue;
    }
    if (past.known > 0) visit(t, past);
    past.push(work.l[t]);
  }
}

/// For a family that transforms each block first, which then need not be done for both its pairs.
template <class D>
double sum_scored(const piece& work, const D& d) {
  double total = 0;
  double last = not_a_number;
  for (int t = 0; t < work.count; ++t) {
    const double here = is_nan(work.s[t]) ? not_a_number : D::score(work.l[t], work.x[t]);
    if (!is_nan(last + here)) total += d.log_density_of_scores(last, here);
    last = here;
  }
  return total;
}

/// The sum for any dependence, block by block, with derivatives by forward autodiff.
template <class D>
double sum_dependence(piece& work, const D& d, double* gradient) {
  double total = 0;
  if constexpr (requires { D::score(0.0, 0.0); }) {
    if (gradient == nullptr) return sum_scored(work, d);
  }
  if (gradient == nullptr) {
    for_each_step(work, [&](int t, const history<double>& past) {
      total += step_log_ratio(d, past, work.l[t], past.last - work.l[t]);
    });
    return total;
  }
  constexpr int order = order_v<D>;
  constexpr int slots = 2 * order + 1;  // the parameters, then the blocks at lags 0 to order
  using partials = Eigen::Matrix<double, slots, 1>;
  using dual = Eigen::AutoDiffScalar<partials>;
  const auto variable = [](double value, int slot) {
    return slot < slots ? dual(value, partials::Unit(slot)) : dual(value);
  };
  const auto active = with_parameters(d, variable);
  work.clear_pairs();
  for_each_step(work, [&](int t, const history<double>& past) {
    const dual here = variable(work.l[t], order);
    const history<dual> lags{past.known, variable(past.last, order + 1),
                             variable(past.before, order + 2)};
    const dual term = step_log_ratio(active, lags, here, dual(lags.last - here));
    total += term.value();
    for (int k = 0; k < order; ++k) gradient[k] += term.derivatives()[k];
    work.d_l_as_later[t] = term.derivatives()[order];
    for (int k = 1; k <= std::min(order, past.known); ++k) {
      work.d_l_as_earlier[t - k] += term.derivatives()[order + k];
    }
  });
  return total;
}

}  // namespace gevchain::detail
