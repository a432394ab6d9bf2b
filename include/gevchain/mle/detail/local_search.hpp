// One local search of a likelihood by Newton's method, and the diagnosis of where it ended. A GEV
// likelihood can lack a maximum in several ways (Smith, 1985), which `fit_status` tells apart. The
// fit in search.hpp runs such searches from several starts.
#pragma once

#include <gevchain/mle/detail/anchored_coordinates.hpp>
#include <gevchain/mle/fit_status.hpp>

#include <vector>

namespace gevchain::detail {

/// A candidate for the estimate: where a search ended, in working coordinates, and why.
struct candidate {
  maximum top;
  fit_status status = fit_status::outside_support;
  std::vector<Eigen::VectorXd> lesser_maxima{};  // which searches from other starts found

  /// Returns whether the search ended at a finite supremum, which can be compared with the proper
  /// maxima. One that runs up an unbounded ridge cannot, as every GEV likelihood has such a ridge
  /// at large xi.
  bool is_bounded() const {
    return status == fit_status::converged || status == fit_status::shape_at_minus_one;
  }

  bool is_better_than(const candidate& other) const {
    constexpr double least_gain = 1e-9;
    if (is_bounded() != other.is_bounded()) return is_bounded();
    return top.value > other.top.value + least_gain;
  }
};

/// Returns whether an apparent maximum lies on a flat ridge. Censored blocks alone can leave one,
/// as when two classes of block must fix three parameters. Rounding may then pass for a maximum,
/// but one with absurd errors of the log scale or the shape.
inline bool is_on_flat_ridge(const working_likelihood& f, const maximum& top) {
  constexpr double absurd_variance = 50;
  if (f.model().censored() == 0) return false;
  const Eigen::MatrixXd covariance = covariance_at(top);
  for (Eigen::Index i = f.form().predictors[of_scale].first; i < f.form().margin_size; ++i) {
    if (!(covariance(i, i) < absurd_variance)) return true;
  }
  return false;
}

inline bool has_free_shape(const working_likelihood& f) {
  return f.form().predictors[of_shape].size() > 0;
}

inline bool has_shape_near_minus_one(const working_likelihood& f, const Eigen::VectorXd& w) {
  constexpr double near_minus_one = -0.9;
  return has_free_shape(f) && f.least_shape_at(w) <= near_minus_one;
}

/// Returns why Newton's method did not converge, judging by the point w where it gave up.
inline fit_status diagnose_failure(const working_likelihood& f, const Eigen::VectorXd& w) {
  constexpr double negligible_step_scale = 0.02;
  if (has_shape_near_minus_one(f, w)) return fit_status::shape_at_minus_one;
  const double shape = f.least_shape_at(w);
  if (has_free_shape(f) && shape > 1) return fit_status::unbounded_likelihood;
  const any_dependence d = f.dependence_at(w.data() + f.form().margin_size);
  if (d.order() == 0) return fit_status::no_maximum;
  // The likelihood is also unbounded for a shape below -0.5, once a moving endpoint can touch two
  // neighbouring blocks that a copula joins.
  if (shape < -0.5) return fit_status::unbounded_likelihood;
  if (table_of(d)->step_scale(d.value()) < negligible_step_scale)
    return fit_status::complete_dependence;
  return fit_status::no_maximum;
}

/// Returns the status of a fit that ends at `top`.
inline fit_status status_at(const working_likelihood& f, const maximum& top) {
  if (!is_finite(top.value)) return fit_status::outside_support;
  if (!top.converged) return diagnose_failure(f, top.x);
  if (has_free_shape(f)) {
    const double shape = f.least_shape_at(top.x);
    if (shape <= least_shape) return fit_status::shape_at_minus_one;
    if (shape >= greatest_shape) return fit_status::unbounded_likelihood;
  }
  return is_on_flat_ridge(f, top) ? fit_status::no_maximum : fit_status::converged;
}

/// Goes most of the way uphill with the coarse quadrature, and along any valley at a large shape in
/// the coordinates that straighten it.
inline maximum climb_coarsely(const working_likelihood& f, const Eigen::VectorXd& start) {
  constexpr int iterations_to_valley = 15;
  const working_likelihood coarse = f.coarse();
  const smooth_function function = std::cref(coarse);
  maximum top =
      maximize(function, start, f.bounds(), {.rough = true, .iterations = iterations_to_valley});
  if (top.converged || !is_finite(top.value)) return top;
  if (!anchored_coordinates::are_needed(f.form(), top.x))
    return maximize(function, top.x, f.bounds(), {.rough = true});
  const anchored_coordinates anchored(f.form(), top.x);
  top = maximize(anchored.wrap(function), anchored.from_working(top.x), f.bounds(),
                 {.rough = true, .iterations = 50});
  top.x = anchored.to_working(top.x);
  return top;
}

/// Maximises f. Where that is costly, it only finishes what a coarse search has begun.
inline maximum climb(const working_likelihood& f, const Eigen::VectorXd& start,
                     search_options options) {
  constexpr int iterations_after_failure = 5;
  if (!f.uses_quadrature()) return maximize(std::cref(f), start, f.bounds(), options);
  const maximum rough = climb_coarsely(f, start);
  if (!is_finite(rough.value)) return maximize(std::cref(f), start, f.bounds(), options);
  if (!rough.converged || f.least_shape_at(rough.x) >= greatest_shape)
    options.iterations = iterations_after_failure;
  return maximize(std::cref(f), rough.x, f.bounds(), options);
}

/// Maximises f from one start. A family may approach independence so flatly that no search arrives,
/// so each dependence parameter is then tried on that bound, and fixed there if nothing is lost.
inline candidate local_search(const working_likelihood& f, const Eigen::VectorXd& start,
                              const search_options& options = {}) {
  constexpr double negligible_loss = 1e-8;
  const smooth_function function = std::cref(f);
  box bounds = f.bounds();
  maximum top = climb(f, start, options);
  for (Eigen::Index i = f.form().margin_size; i < f.size(); ++i) {
    if (!is_finite(top.value) || !f.range().independence_on_bound()) break;
    if (top.on_bound[i]) continue;
    Eigen::VectorXd independent = top.x;
    independent[i] = f.range().independence;
    if (f(independent) < top.value - negligible_loss) continue;
    bounds = bounds.with_fixed(i, independent[i]);
    top = maximize(function, independent, bounds, options);
  }
  const fit_status status = status_at(f, top);
  return {std::move(top), status};
}

}  // namespace gevchain::detail
