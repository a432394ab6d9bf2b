// The dependence's share of the log-likelihood for a piece whose margins are done.
#pragma once

#include <gevchain/chain/detail/vector/gaussian_steps.hpp>
#include <gevchain/chain/detail/vector/pair_terms.hpp>
#include <gevchain/chain/detail/vector/piece.hpp>
#include <gevchain/dependence/transition.hpp>

#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

namespace gevchain::detail {

template <bool WithGradient, any_pack pack, vectorized_family D>
GEVCHAIN_INLINE double sum_pairs(piece& work, const D d, double* gradient) {
  // Eight factors of at least epsilon cannot underflow.
  constexpr int stretch = 8 * pack::size;
  const int pairs = work.count - 1;
  pack total = 0.0;
  pack d_parameter = 0.0;
  for (int start = 0; start < pairs; start += stretch) {
    pack product = 1.0;
    for (int i = start; i < std::min(start + stretch, pairs); i += pack::size) {
      const pack present = is_present(pack::load(&work.s[i]) + pack::load(&work.s[i + 1]));
      const pack l1 = pack::load(&work.l[i]);
      const pack l2 = pack::load(&work.l[i + 1]);
      const block_pair<pack> pair{l1, l2, pack::load(&work.x[i]), pack::load(&work.x[i + 1]),
                                  l1 - l2};
      const pair_terms_t<D, pack> terms(d, pair);
      total += present & terms.sum();
      product = product * select(present, terms.factor(), 1.0);
      if constexpr (WithGradient) {
        const auto [first, second, parameter] = terms.partials();
        (present & first).store(&work.d_l_as_earlier[i]);
        (present & second).store(&work.d_l_as_later[i + 1]);
        d_parameter += present & parameter;
      }
    }
    total += log(product);
  }
  if constexpr (WithGradient) *gradient += d_parameter.sum();
  return total.sum();
}

/// The sum of the log copula densities. Unless `gradient` is null, adds the derivatives in the
/// dependence parameters to it and leaves those in l in the piece.
template <vectorized_family D>
double sum_dependence(piece& work, const D& d, double* gradient) {
  if (gradient == nullptr) {
    if (is_independent(d)) return 0;
    return on_vectors([&]<class pack>()
                          GEVCHAIN_INLINED { return sum_pairs<false, pack>(work, d, nullptr); });
  }
  work.clear_pairs();
  const double total = on_vectors(
      [&]<class pack>() GEVCHAIN_INLINED { return sum_pairs<true, pack>(work, d, gradient); });
  return is_independent(d) ? 0 : total;
}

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
