// The dependence's share of the log-likelihood, for a piece whose margins are done. The likelihood,
// its gradient and the fits all call
//
//   double sum_dependence(piece& work, const Dependence& d, double* gradient);
//
// It returns the sum of the log copula densities. Unless `gradient` is null, it also adds the
// derivatives in the dependence parameters to that array, and leaves the derivatives in each
// block's l in the piece.
//
// The first three headers below overload it with vector kernels. This file has the overload for any
// other dependence, which goes block by block.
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

/// Returns the sum for any dependence, without derivatives.
template <class D>
double sum_step_by_step(const piece& work, const D& d) {
  double total = 0;
  for_each_step(work, [&](int t, const history<double>& past) {
    total += step_log_ratio(d, past, work.l[t], past.last - work.l[t]);
  });
  return total;
}

/// Returns the same for a family that turns each block into a score. A block belongs to two pairs,
/// but its score is computed once.
template <class D>
double sum_by_scores(const piece& work, const D& d) {
  double total = 0;
  double last_score = not_a_number;
  for (int t = 0; t < work.count; ++t) {
    const double score = is_nan(work.s[t]) ? not_a_number : D::score(work.l[t], work.x[t]);
    const bool has_pair = !is_nan(last_score + score);
    if (has_pair) total += d.log_density_of_scores(last_score, score);
    last_score = score;
  }
  return total;
}

/// Returns the sum for any dependence, with derivatives by forward automatic differentiation. Each
/// term is differentiated in the parameters, and then in the blocks at lags 0 to `order`.
template <class D>
double sum_with_autodiff(piece& work, const D& d, double* gradient) {
  constexpr int order = order_v<D>;  // which is also the number of parameters
  constexpr int slots = 2 * order + 1;
  using partials = Eigen::Matrix<double, slots, 1>;
  using dual = Eigen::AutoDiffScalar<partials>;
  const auto slot_of_lag = [](int lag) { return order + lag; };
  // At order 1 the block at lag 2 has no slot, and is a constant.
  const auto variable = [](double value, int slot) {
    return slot < slots ? dual(value, partials::Unit(slot)) : dual(value);
  };
  const auto dual_dependence = with_parameters(d, variable);
  work.clear_pairs();
  double total = 0;
  for_each_step(work, [&](int t, const history<double>& past) {
    const dual l = variable(work.l[t], slot_of_lag(0));
    const history<dual> dual_past{past.known, variable(past.last, slot_of_lag(1)),
                                  variable(past.before, slot_of_lag(2))};
    const dual term = step_log_ratio(dual_dependence, dual_past, l, dual(dual_past.last - l));
    total += term.value();
    for (int k = 0; k < order; ++k) gradient[k] += term.derivatives()[k];
    work.d_l_as_later[t] = term.derivatives()[slot_of_lag(0)];
    for (int lag = 1; lag <= std::min(order, past.known); ++lag) {
      work.d_l_as_earlier[t - lag] += term.derivatives()[slot_of_lag(lag)];
    }
  });
  return total;
}

/// Returns the sum for a dependence that has no vector kernel.
template <class D>
double sum_dependence(piece& work, const D& d, double* gradient) {
  if (gradient != nullptr) return sum_with_autodiff(work, d, gradient);
  if constexpr (requires { D::score(0.0, 0.0); }) {
    return sum_by_scores(work, d);
  } else {
    return sum_step_by_step(work, d);
  }
}

}  // namespace gevchain::detail
