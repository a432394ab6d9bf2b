// The search for the maximum-likelihood estimate, which `fit_mle` reaches through `search_orders`.
//
// It fits the nested models in turn: the margin without covariates before the one with them, and
// each order of the chain before the next. A nested model's maximum is both a start for the richer
// model and a value that it must reach, so that no likelihood ratio comes out negative. Within one
// model it is a multistart search, which tries further starts where second maxima are likely.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/mle/detail/local_search.hpp>

#include <optional>
#include <vector>

namespace gevchain::detail {

/// Returns a point of a lower order in the coordinates of f, with the further dependence parameter
/// at independence.
inline Eigen::VectorXd from_lower_order(const working_likelihood& f, const Eigen::VectorXd& lower) {
  Eigen::VectorXd w(f.size());
  for (Eigen::Index i = 0; i < w.size(); ++i)
    w[i] = i < lower.size() ? lower[i] : f.range().independence;
  return w;
}

/// Returns a point of a model with a simpler margin in the coordinates of a richer one.
inline Eigen::VectorXd from_simpler_margin(const gev_model& simple, const Eigen::VectorXd& w,
                                           const gev_model& rich) {
  // A point at a lower order has fewer dependence parameters, so it is padded for the conversion.
  Eigen::VectorXd padded_w = Eigen::VectorXd::Zero(simple.free_parameters());
  std::copy_n(w.data(), w.size(), padded_w.data());
  const Eigen::VectorXd simple_parameters = to_parameters(simple, padded_w);
  Eigen::VectorXd rich_parameters = Eigen::VectorXd::Zero(std::ssize(rich.names()));
  for (Eigen::Index i = 0; i < simple_parameters.size(); ++i)
    rich_parameters[rich.index_of(spec_of(simple).names[i])] = simple_parameters[i];
  const Eigen::VectorXd padded_point = to_working(rich, rich_parameters);
  Eigen::VectorXd point(w.size() + rich.free_parameters() - simple.free_parameters());
  std::copy_n(padded_point.data(), point.size(), point.data());
  return point;
}

/// Returns the model without its covariates, or else without its trend. It returns nothing if there
/// is no such model, or if a fixed slope keeps it from being nested in this one.
inline std::optional<gev_model> with_simpler_margin(const gev_model& model) {
  if (model.is_stationary()) return {};
  model_options options = model.options();
  options.trend = options.trend && spec_of(model).has_covariates();
  options.location = {};
  options.scale = {};
  options.shape = {};
  options.growth = {};
  options.origins.clear();
  for (const auto& [name, value] : options.fixed) {
    const bool is_kept = name == "mu1" && options.trend;
    if (spec_of(model).is_slope(model.index_of(name)) && !is_kept) return {};
  }
  return with_options(model, std::move(options));
}

/// Moves the last coordinate, a dependence parameter, to the best of a few places along its range.
inline void scan_dependence(const working_likelihood& f, Eigen::VectorXd& w) {
  const Eigen::Index last = w.size() - 1;
  double best_value = -inf;
  double best_parameter = w[last];
  for (const double u : {0.15, 0.4, 0.65, 0.9}) {
    w[last] = along(f.range(), u);
    const double value = f(w);
    if (value < best_value) continue;
    best_value = value;
    best_parameter = w[last];
  }
  w[last] = best_parameter;
}

/// Returns the first start for f. It is the fit at the order below, if there is one that converged.
inline Eigen::VectorXd first_start(const working_likelihood& f, const candidate* lower_order) {
  const bool is_warm = lower_order != nullptr && lower_order->status == fit_status::converged;
  Eigen::VectorXd w =
      is_warm ? from_lower_order(f, lower_order->top.x) : f.start(f.form().start_shape);
  if (f.dependence_size() > 0) scan_dependence(f, w);
  return w;
}

/// Under strong dependence the data show how the size of the chain's steps changes with a
/// covariate, which is the product of its slope and the shape. Reversing both signs can then lead
/// to a second maximum. Returns w so reversed, or nothing where this does not apply.
inline std::optional<Eigen::VectorXd> mirrored_start(const working_likelihood& f,
                                                     const Eigen::VectorXd& w) {
  constexpr double weak_dependence = 0.85;  // as a step scale
  constexpr int max_widenings = 20;
  constexpr double log_scale_step = 0.2;
  const auto& [location, scale, shape, growth] = f.form().predictors;
  if (location.slopes() + growth.slopes() == 0) return {};
  if (!shape.has_intercept || !scale.has_intercept) return {};
  const any_dependence d = f.dependence_at(w.data() + f.form().margin_size);
  if (d.order() == 0 || table_of(d)->step_scale(d.value()) > weak_dependence) return {};

  Eigen::VectorXd mirrored = w;
  mirrored[shape.first] = std::clamp(-w[shape.first], -0.5, 0.5);
  for (Eigen::Index j = 0; j < location.slopes(); ++j) mirrored[location.first_slope() + j] *= -1;
  for (Eigen::Index j = 0; j < growth.slopes(); ++j) mirrored[growth.first + j] *= -1;
  // A wider scale brings back any blocks that now lie outside the support.
  for (int k = 0; k < max_widenings; ++k) {
    if (is_finite(f(mirrored))) break;
    mirrored[scale.first] += log_scale_step;
  }
  return mirrored;
}

/// The best point of a nested model, in the coordinates of the richer one.
struct nested_maximum {
  Eigen::VectorXd w;
  double upper_bound;  // the most that the nested model's log-likelihood can be
};

/// The search of one likelihood, which keeps the best of the local searches so far.
class multistart_search {
 public:
  multistart_search(const working_likelihood& f, const search_options& options)
      : f_(f), options_(options) {}

  /// Returns the best point of f, which matches or beats those of the nested models.
  candidate run(const Eigen::VectorXd& start, const std::vector<nested_maximum>& nested) {
    best_ = local_search(f_, start, options_);
    if (may_have_other_maxima()) try_other_shapes();
    if (best_.status == fit_status::converged) {
      if (const auto mirrored = mirrored_start(f_, best_.top.x)) try_start(*mirrored);
    }
    for (const nested_maximum& simpler : nested) match(simpler);
    best_.lesser_maxima = std::move(lesser_maxima_);
    return std::move(best_);
  }

 private:
  /// Log-likelihoods that differ by more than this belong to different points.
  static constexpr double clear_difference = 1e-6;

  /// Searches from w and keeps the better result. If the other is a distinct maximum, it is noted.
  void try_start(const Eigen::VectorXd& w) {
    candidate other = local_search(f_, w, options_);
    if (other.is_better_than(best_)) std::swap(best_, other);
    const bool is_lower = other.top.value < best_.top.value - clear_difference;
    if (other.status == fit_status::converged && is_lower)
      lesser_maxima_.push_back(std::move(other.top.x));
  }

  /// Second maxima tend to occur with few blocks for each parameter, or after an odd result.
  bool may_have_other_maxima() const {
    constexpr double ample_blocks_per_parameter = 10;
    constexpr double greatest_usual_shape = 0.5;
    if (best_.status != fit_status::converged) return true;
    if (f_.form().observed < ample_blocks_per_parameter * static_cast<double>(f_.size()))
      return true;
    const double xi = f_.form().predictors[of_shape].level(best_.top.x.data());
    return std::abs(xi) > greatest_usual_shape;
  }

  void try_other_shapes() {
    if (!has_free_shape(f_)) {
      try_start(f_.start(0));
      return;
    }
    for (const double xi : {-0.4, 0.0, 0.5}) try_start(f_.start(xi));
  }

  /// Makes sure that the best point is no worse than a nested model's.
  void match(const nested_maximum& simpler) {
    constexpr double negligible_loss = 1e-8;
    if (best_.is_bounded() && simpler.upper_bound <= best_.top.value + negligible_loss) return;
    try_start(simpler.w);
    // A maximum below the nested model's is not the estimate, even if the search from there fails.
    if (f_(simpler.w) > best_.top.value + clear_difference)
      best_ = local_search(f_, simpler.w, options_);
  }

  const working_likelihood& f_;
  search_options options_;
  candidate best_;
  std::vector<Eigen::VectorXd> lesser_maxima_;  // which the profile intervals also start from
};

/// Returns the fit at the order below as a point of f.
inline nested_maximum nested_lower_order(const working_likelihood& f, const maximum& lower) {
  const Eigen::VectorXd w = from_lower_order(f, lower.x);
  // If the further parameter is fixed, it may be away from independence and change the value.
  const bool is_further_parameter_free = w.size() > lower.x.size();
  return {w, is_further_parameter_free ? lower.value : f(w)};
}

/// Returns the best point at each order from 0 to the model's own. Simpler margins only give values
/// to reach, so they are searched roughly.
inline std::vector<candidate> search_orders(const gev_model& model,
                                            const search_options& options = {}) {
  constexpr double rough_shortfall = 100 * rough_gain;  // the most that a rough search may miss
  const std::optional<gev_model> simple = with_simpler_margin(model);
  std::vector<candidate> simple_fits;
  if (simple) simple_fits = search_orders(*simple, {.rough = true});
  std::vector<candidate> fits;
  for (int order = 0; order <= model.options().dependence.order(); ++order) {
    const working_likelihood f(model, order);
    const candidate* lower_order = order > 0 ? &fits.back() : nullptr;
    std::vector<nested_maximum> nested;
    if (lower_order != nullptr && lower_order->is_bounded())
      nested.push_back(nested_lower_order(f, lower_order->top));
    if (simple && simple_fits[to_size(order)].is_bounded()) {
      const maximum& top = simple_fits[to_size(order)].top;
      nested.push_back({from_simpler_margin(*simple, top.x, model), top.value + rough_shortfall});
    }
    const Eigen::VectorXd start = first_start(f, lower_order);
    fits.push_back(multistart_search(f, options).run(start, nested));
  }
  return fits;
}

}  // namespace gevchain::detail
