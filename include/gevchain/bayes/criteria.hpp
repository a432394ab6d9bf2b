// Information criteria from a posterior. Lower is better.
#pragma once

#include <gevchain/bayes/posterior.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain {

/// A criterion on the scale of deviance, and the number of parameters that it charged for.
struct information_criterion {
  double value;                 ///< Lower is better.
  double effective_parameters;  ///< pD for DIC, and pWAIC for WAIC.
};

namespace detail {

/// What WAIC needs of one block's terms, so that memory does not grow with the draws.
struct term_moments {
  double count = 0;
  double mean = 0;
  double squares = 0;    // the sum of the squared deviations from the mean
  double densities = 0;  // the sum of exp(term - greatest)
  double greatest = -inf;

  /// Pools two sets of terms, by the update of Chan, Golub and LeVeque (1979).
  void add(const term_moments& more) {
    const double deviation = more.mean - mean;
    const double share = more.count / (count + more.count);
    squares += more.squares + deviation * deviation * count * share;
    mean += deviation * share;
    count += more.count;
    if (more.greatest > greatest) {
      densities *= std::exp(greatest - more.greatest);
      greatest = more.greatest;
    }
    densities += more.densities * std::exp(more.greatest - greatest);
  }
};

}  // namespace detail

/// Computes the deviance information criterion. Its plug-in is the posterior mean in the
/// coordinates of `log_posterior`. The mean of sigma and alpha themselves would lie off the ridge
/// that strong dependence makes, and could turn pD negative.
/// @param p The posterior.
/// @return The criterion, which is NaN if the plug-in puts a block outside the support.
inline information_criterion dic(const posterior& p) {
  if (!detail::is_finite(p.plug_in_log_likelihood()))
    return {detail::not_a_number, detail::not_a_number};
  const double mean_deviance =
      -2 * detail::mean_of(p.log_likelihood().data(), p.log_likelihood().size());
  const double penalty = mean_deviance + 2 * p.plug_in_log_likelihood();
  return {mean_deviance + penalty, penalty};
}

/// Computes Watanabe's criterion on the one-step conditional terms. It estimates how well a block
/// is predicted from the one before it. It is not leave-one-out cross-validation, as a block also
/// conditions the next term, and it says nothing of forecasts further ahead.
/// @param p The posterior.
/// @return The criterion.
/// @throws std::invalid_argument if the run was cancelled before it kept a draw.
inline information_criterion waic(const posterior& p) {
  const Eigen::Index n = p.model().size();
  const Eigen::Index length = p.size() / p.chains();
  using by_block = detail::signed_vector<detail::term_moments>;
  detail::signed_vector<by_block> moments(p.chains(), by_block(n));
  detail::for_each_draw_in_parallel(p, [&](Eigen::Index i, const fitted_model& m) {
    // A rejected move repeats the draw before it, and the repeats are counted with the first.
    const auto repeats = [&](Eigen::Index k) {
      return k % length != 0 && p.log_likelihood()[k] == p.log_likelihood()[k - 1];
    };
    if (repeats(i)) return;
    double count = 1;
    for (Eigen::Index k = i + 1; repeats(k); ++k) ++count;
    const detail::signed_vector<double> terms(
        detail::log_likelihood_terms_within(m, detail::sampling_tolerance));
    for (Eigen::Index t = 0; t < n; ++t)
      moments[i / length][t].add({count, terms[t], 0, count, terms[t]});
  });
  double penalty = 0;
  double log_density = 0;
  for (Eigen::Index t = 0; t < n; ++t) {
    detail::term_moments all;
    for (const auto& chain : moments) all.add(chain[t]);
    penalty += all.squares / (all.count - 1);
    log_density += all.greatest + std::log(all.densities / all.count);
  }
  return {2 * (penalty - log_density), penalty};
}

}  // namespace gevchain
