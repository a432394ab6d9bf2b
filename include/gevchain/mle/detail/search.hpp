// The search for a maximum. It climbs from the simplest nested model to the full one, so that each
// result is a start and a floor for the next.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/mle/fit_status.hpp>
#include <gevchain/model/detail/working_likelihood.hpp>

#include <optional>

namespace gevchain::detail {

struct candidate {
  maximum top;
  fit_status status = fit_status::outside_support;
  std::vector<Eigen::VectorXd> rivals{};  // lesser maxima that the search met

  /// A search that ends at a finite supremum is compared with the proper maxima. One that runs up
  /// an unbounded ridge is not, because every GEV likelihood has such a ridge at large xi.
  bool competes() const {
    return status == fit_status::converged || status == fit_status::shape_at_minus_one;
  }

  bool beats(const candidate& other) const {
    return competes() != other.competes() ? competes() : top.value > other.top.value + 1e-9;
  }
};

/// Bounds alone can leave the likelihood level along a ridge, as two classes do three parameters.
/// Rounding may then pass for a maximum, but one with absurd errors of the log scale or the shape.
inline bool is_level(const working_likelihood& f, const maximum& top) {
  if (f.model().censored() == 0) return false;
  const Eigen::MatrixXd covariance = covariance_at(top);
  for (Eigen::Index i = f.form().predictors[scale_part].first; i < f.form().margin_size; ++i) {
    if (!(covariance(i, i) < 50)) return true;
  }
  return false;
}

inline fit_status classify(const working_likelihood& f, const maximum& top) {
  if (!is_finite(top.value)) return fit_status::outside_support;
  const double shape = f.least_shape_at(top.x);
  const bool shape_is_free = f.form().predictors[shape_part].size() > 0;
  if (shape_is_free && shape <= (top.converged ? least_shape : -0.9)) {
    return fit_status::shape_at_minus_one;
  }
  if (top.converged && !(shape_is_free && shape >= greatest_shape))
    return is_level(f, top) ? fit_status::no_maximum : fit_status::converged;
  if (shape_is_free && shape > 1) return fit_status::unbounded_likelihood;
  const any_dependence d = f.dependence_at(top.x.data() + f.form().margin_size);
  // The likelihood is also unbounded for a shape below -0.5, once a moving endpoint can touch two
  // neighbouring blocks that a copula joins.
  if (d.order() > 0 && shape < -0.5) return fit_status::unbounded_likelihood;
  if (d.order() > 0 && table_of(d)->step_scale(d.value()) < 0.02) {
    return fit_status::complete_dependence;
  }
  return fit_status::no_maximum;
}

inline candidate climb(const working_likelihood& f, const Eigen::VectorXd& start,
                       bool rough = false) {
  const smooth_function function = std::cref(f);
  box bounds = f.bounds();
  maximum top = maximize(function, start, bounds, {.rough = rough});
  // A family may approach independence so flatly that no search arrives: try the bound itself.
  for (Eigen::Index i = f.form().margin_size; i < f.size() && is_finite(top.value); ++i) {
    if (!f.range().independence_on_bound() || top.on_bound[i]) continue;
    Eigen::VectorXd on_bound = top.x;
    on_bound[i] = f.range().independence;
    if (f(on_bound) < top.value - 1e-8) continue;
    bounds = bounds.holding(i, on_bound[i]);
    top = maximize(function, on_bound, bounds, {.rough = rough});
  }
  const fit_status status = classify(f, top);
  return {std::move(top), status};
}

/// `from` in the coordinates of f, with a further dependence parameter at independence.
inline Eigen::VectorXd extended(const working_likelihood& f, const Eigen::VectorXd& from) {
  Eigen::VectorXd w(f.size());
  for (Eigen::Index i = 0; i < w.size(); ++i)
    w[i] = i < from.size() ? from[i] : f.range().independence;
  return w;
}

/// Moves the last coordinate to the best of a few places along its range.
inline void scan_dependence(const working_likelihood& f, Eigen::VectorXd& w) {
  double& last = w[w.size() - 1];
  std::pair best{-inf, along(f.range(), 0.5)};
  for (const double u : {0.15, 0.4, 0.65, 0.9}) {
    last = along(f.range(), u);
    best = std::max(best, {f(w), last});
  }
  last = best.second;
}

/// Under strong dependence the data show how the steps' size changes with a covariate, which is the
/// product of its slope and the shape. Reversing both signs can then lead to a second maximum.
inline std::optional<Eigen::VectorXd> mirrored(const working_likelihood& f,
                                               const Eigen::VectorXd& w) {
  const auto& [location, scale, shape, growth] = f.form().predictors;
  const any_dependence d = f.dependence_at(w.data() + f.form().margin_size);
  if (d.order() == 0 || location.slopes() + growth.slopes() == 0 || !shape.has_intercept ||
      !scale.has_intercept || table_of(d)->step_scale(d.value()) > 0.85) {
    return {};
  }
  Eigen::VectorXd other = w;
  other[shape.first] = std::clamp(-w[shape.first], -0.5, 0.5);
  for (Eigen::Index j = 0; j < location.slopes(); ++j) other[location.first_slope() + j] *= -1;
  for (Eigen::Index j = 0; j < growth.slopes(); ++j) other[growth.first + j] *= -1;
  for (int k = 0; k < 20 && !is_finite(f(other)); ++k) other[scale.first] += 0.2;
  return other;
}

/// The best point of a nested model, and the most that its log-likelihood can be.
struct floor_point {
  Eigen::VectorXd w;
  double reach;
};

/// The best point of f. `lower` is the fit at the order below, and `floors` are points of nested
/// models, which the result must match or beat.
inline candidate search(const working_likelihood& f, const candidate* lower,
                        const std::vector<floor_point>& floors, bool rough) {
  const bool warm = lower != nullptr && lower->status == fit_status::converged;
  Eigen::VectorXd start = warm ? extended(f, lower->top.x) : f.start(f.form().start_shape);
  if (f.dependence_size() > 0) scan_dependence(f, start);
  candidate best = climb(f, start, rough);
  std::vector<Eigen::VectorXd> rivals;
  const auto attempt = [&](const Eigen::VectorXd& w) {
    candidate other = climb(f, w, rough);
    if (other.beats(best)) std::swap(best, other);
    if (other.status == fit_status::converged && other.top.value < best.top.value - 1e-6)
      rivals.push_back(std::move(other.top.x));
  };

  // Second maxima tend to occur with few blocks for each parameter, or after an odd result.
  const predictor& shape = f.form().predictors[shape_part];
  if (best.status != fit_status::converged ||
      f.form().observed < 10.0 * static_cast<double>(f.size()) ||
      std::abs(shape.level(best.top.x.data())) > 0.5) {
    for (const double xi : {-0.4, 0.0, 0.5}) {
      if (shape.size() == 0 && xi != 0) continue;
      attempt(f.start(xi));
    }
  }
  if (best.status == fit_status::converged) {
    if (const auto other = mirrored(f, best.top.x)) attempt(*other);
  }
  for (const floor_point& floor : floors) {
    if (best.competes() && floor.reach <= best.top.value + 1e-8) continue;
    attempt(floor.w);
    if (f(floor.w) > best.top.value + 1e-6) best = climb(f, floor.w, rough);
  }
  best.rivals = std::move(rivals);
  return best;
}

/// The model without its covariates, or else without its trend; none if that is not nested in it.
inline std::optional<gev_model> simpler(const gev_model& model) {
  if (model.is_stationary()) return {};
  model_options options = model.options();
  options.trend = options.trend && spec_of(model).has_covariates();
  options.location = options.scale = options.shape = options.growth = {};
  for (const auto& [name, value] : options.fixed) {
    const bool is_kept = name == "mu1" && options.trend;
    if (spec_of(model).is_slope(model.index_of(name)) && !is_kept) return {};
  }
  return with_options(model, std::move(options));
}

/// A point of a simpler model, in the coordinates of a richer one.
inline Eigen::VectorXd embed(const gev_model& simple, const Eigen::VectorXd& w,
                             const gev_model& rich) {
  Eigen::VectorXd full = Eigen::VectorXd::Zero(simple.free_parameters());
  std::copy_n(w.data(), w.size(), full.data());
  const Eigen::VectorXd known = to_parameters(simple, full);
  Eigen::VectorXd parameters = Eigen::VectorXd::Zero(std::ssize(rich.names()));
  for (Eigen::Index i = 0; i < known.size(); ++i) {
    parameters[rich.index_of(spec_of(simple).names[i])] = known[i];
  }
  full = to_working(rich, parameters);
  // A point at a lower order has fewer dependence parameters.
  Eigen::VectorXd point(w.size() + rich.free_parameters() - simple.free_parameters());
  std::copy_n(full.data(), point.size(), point.data());
  return point;
}

/// The best point at each order from 0 to the model's own. Simpler margins serve only as floors, so
/// they are searched roughly.
inline std::vector<candidate> search_orders(const gev_model& model, bool rough = false) {
  const std::optional<gev_model> simple = simpler(model);
  const std::vector<candidate> nested =
      simple ? search_orders(*simple, true) : std::vector<candidate>{};
  std::vector<candidate> found;
  for (int order = 0; order <= model.options().dependence.order(); ++order) {
    const working_likelihood f(model, order);
    const candidate* lower = order > 0 ? &found.back() : nullptr;
    std::vector<floor_point> floors;
    if (lower != nullptr && lower->competes()) {
      // A dependence parameter that is fixed away from independence changes the value.
      const Eigen::VectorXd w = extended(f, lower->top.x);
      floors.push_back({w, w.size() > lower->top.x.size() ? lower->top.value : f(w)});
    }
    if (simple && nested[to_size(order)].competes()) {
      const maximum& top = nested[to_size(order)].top;
      floors.push_back({embed(*simple, top.x, model), top.value + 100 * rough_gain});
    }
    found.push_back(search(f, lower, floors, rough));
  }
  return found;
}

}  // namespace gevchain::detail
