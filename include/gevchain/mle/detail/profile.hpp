// The ends of a profile-likelihood interval, for `profile_interval` and `return_levels`. They are
// the least and the greatest value of a quantity over the likelihood region. The lower end is found
// as the greatest value of minus the quantity, so below, `target` is whichever is being maximised.
//
// The optimiser in sqp.hpp finds only a local maximum, and none at all where the quantity is flat.
// So this is a multistart search: rough searches run from the starts in region_survey.hpp, and the
// best of them is then refined. It also recognises an end that is infinite, which happens because
// every GEV likelihood is unbounded at both ends of the shape's range.
#pragma once

#include <gevchain/mle/detail/region_survey.hpp>
#include <gevchain/mle/detail/working_quantity.hpp>
#include <gevchain/mle/fit.hpp>

namespace gevchain::detail {

enum class interval_side { lower, upper };

/// Returns the sign of a move from the estimate towards this side.
inline double direction_of(interval_side side) { return side == interval_side::upper ? 1 : -1; }

/// One end of an interval.
struct profile_end {
  double value;  // infinite if there is no end, and NaN if none was found
  bool flat;     // whether the quantity had no slope wherever the search began
};

/// Finds the ends of any number of intervals for one fit at one confidence level.
class profile_search {
 public:
  profile_search(const mle_fit& fit, double critical_deviance)
      : fit_(fit),
        region_(fit, critical_deviance),
        survey_(survey_region(region_, search_of(fit).found)) {}

  /// Finds one end of the interval for q.
  profile_end find_end(const quantity& q, interval_side side) {
    const plain_function target = target_for(q, side);
    results found = search_from_all_starts(target);
    if (are_all_flat(found) && !has_widest_supports_) {
      add_widest_supports();
      found = search_from_all_starts(target);
    }
    return {direction_of(side) * greatest_value(found, target), are_all_flat(found)};
  }

  /// Returns why the region cannot be trusted as far as it has been explored, or else nothing.
  std::string caveat() const {
    constexpr double clear_gain = 1e-4;
    if (region_.highest_log_likelihood() > fit_.log_likelihood() + clear_gain)
      return "the likelihood is higher elsewhere than at the fit, so the interval does not hold";
    if (has_end_on_ridge_)
      return "an end lies at a large shape, where the likelihood rises without limit, so it may "
             "lie too far out";
    for (const Eigen::VectorXd& w : survey_.extreme_points) {
      if (region_.is_at_dependence_limit(w))
        return "the data allow nearly complete dependence, which the search leaves out";
    }
    for (const Eigen::VectorXd& w : survey_.extreme_points) {
      if (has_shape_near_minus_one(region_.likelihood(), w))
        return "the data allow a shape near -1, where the interval does not hold";
    }
    return {};
  }

 private:
  static constexpr double exact_tolerance = 1e-9;

  using results = std::vector<constrained_maximum>;

  /// Returns the function of the working coordinates whose maximum gives this end.
  plain_function target_for(const quantity& q, interval_side side) const {
    const double direction = direction_of(side);
    return [direction, q_at = working_quantity(fit_, q)](const Eigen::VectorXd& w) mutable {
      return direction * q_at(w);
    };
  }

  static bool are_all_flat(const results& found) {
    return std::all_of(found.begin(), found.end(),
                       [](const constrained_maximum& m) { return m.status == sqp_status::flat; });
  }

  static const constrained_maximum& best_of(const results& found) {
    return *std::max_element(found.begin(), found.end(),
                             [](const constrained_maximum& a, const constrained_maximum& b) {
                               return a.value < b.value;
                             });
  }

  /// Searches roughly from each maximum, from the most promising extreme points, and by way of each
  /// slice. Once one search is stopped because there is no end, the others have nothing to add.
  results search_from_all_starts(const plain_function& target) const {
    results found;
    for (const Eigen::VectorXd& start : survey_.maxima) {
      found.push_back(search_roughly(region_.rough(), target, start));
      if (found.back().status == sqp_status::stopped) return found;
    }
    for (const Eigen::VectorXd* start : highest_extreme_points(target)) {
      found.push_back(search_roughly(region_.rough(), target, *start));
      if (found.back().status == sqp_status::stopped) return found;
    }
    for (const region_slice& slice : survey_.slices) {
      const Eigen::VectorXd start = best_in_slice(slice, target, best_of(found).x);
      found.push_back(search_roughly(region_.rough(), target, start));
      if (found.back().status == sqp_status::stopped) return found;
    }
    return found;
  }

  /// Runs one rough search, which stops early if it finds that the target has no maximum.
  constrained_maximum search_roughly(const feasible_region& within, const plain_function& target,
                                     const Eigen::VectorXd& start) const {
    const stopping_rule has_no_end = [&](const Eigen::VectorXd& w) {
      return is_on_shape_ridge(w) && diverges_with_shape(target, w);
    };
    return search(within, target, start, survey_tolerance, has_no_end);
  }

  /// Runs `maximize_within`, and turns to anchored coordinates if that comes to need them.
  constrained_maximum search(const feasible_region& within, const plain_function& target,
                             Eigen::VectorXd start, double tolerance,
                             const stopping_rule& should_stop = {}) const {
    const standard_form& form = region_.likelihood().form();
    const auto is_over = [&](const Eigen::VectorXd& w) { return should_stop && should_stop(w); };
    if (!anchored_coordinates::are_needed(form, start)) {
      const stopping_rule pauses = [&](const Eigen::VectorXd& w) {
        return anchored_coordinates::are_needed(form, w) || is_over(w);
      };
      constrained_maximum found = maximize_within(within, target, start, tolerance, pauses);
      const bool has_ended = found.status != sqp_status::stopped;
      if (has_ended || !anchored_coordinates::are_needed(form, found.x)) return found;
      start = std::move(found.x);
    }
    const anchored_coordinates anchored(form, start);
    constrained_maximum found = maximize_within(
        {anchored.wrap(within.f), within.cutoff, within.bounds},
        [&](const Eigen::VectorXd& v) { return target(anchored.to_working(v)); },
        anchored.from_working(start), tolerance,
        [&](const Eigen::VectorXd& v) { return is_over(anchored.to_working(v)); });
    found.x = anchored.to_working(found.x);
    return found;
  }

  /// Returns the few extreme points at which the target is highest, in falling order.
  std::vector<const Eigen::VectorXd*> highest_extreme_points(const plain_function& target) const {
    constexpr std::size_t wanted = 2;
    std::vector<double> values;
    for (const Eigen::VectorXd& w : survey_.extreme_points) values.push_back(target(w));
    std::vector<const Eigen::VectorXd*> points;
    while (points.size() < wanted) {
      std::optional<std::size_t> best;
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (!is_nan(values[i]) && (!best || values[i] > values[*best])) best = i;
      }
      if (!best) break;
      points.push_back(&survey_.extreme_points[*best]);
      values[*best] = not_a_number;  // so that it is passed over, as an undefined value is
    }
    return points;
  }

  /// Returns where the target is highest in a slice. The search starts as near as the slice allows
  /// to the best point so far, where the target is known to have a slope.
  Eigen::VectorXd best_in_slice(const region_slice& slice, const plain_function& target,
                                const Eigen::VectorXd& best_so_far) const {
    constexpr double share = 1.0 / 16;  // of the way to the centre that each move covers
    Eigen::VectorXd start = best_so_far;
    slice.bounds.clamp(start);
    while (!region_.contains(start)) {
      for (Eigen::Index i = 0; i < start.size(); ++i)
        start[i] += (slice.centre[i] - start[i]) * share;
    }
    const feasible_region within{region_.rough().f, region_.rough().cutoff, slice.bounds};
    return search_roughly(within, target, start).x;
  }

  /// A chance is 0 until the support reaches its level. So where a quantity is flat, the places to
  /// look are those where future blocks have their widest support. This adds them to the starts.
  void add_widest_supports() {
    // Levels this far out on the Gumbel scale stand in for the endpoints, and are finite at any
    // shape.
    constexpr double lowest_l = -6;
    constexpr double highest_l = 400;
    has_widest_supports_ = true;
    const gev_model& model = fit_.model();
    const Eigen::Index horizon = model.is_stationary() ? 1 : 1024;
    Eigen::Index previous = -1;
    for (Eigen::Index ahead = 1; ahead <= horizon; ahead *= 4) {
      Eigen::Index t = model.size() + ahead - 1;
      while (!has_covariates_at(model, t)) --t;
      if (t == previous) continue;
      previous = t;
      add_extreme_of_level(t, lowest_l, interval_side::lower);
      add_extreme_of_level(t, highest_l, interval_side::upper);
    }
  }

  /// Adds the point where the level of block t at l on the Gumbel scale is farthest to one side.
  void add_extreme_of_level(Eigen::Index t, double l, interval_side side) {
    const quantity level = [=](const fitted_model& m) { return m.margin(t).value_of(l); };
    const results found = search_from_all_starts(target_for(level, side));
    survey_.extreme_points.push_back(best_of(found).x);
  }

  /// Returns the greatest value of the target, given the rough searches. It is infinite if any of
  /// them shows that there is no end, and NaN if the best cannot be refined to a true maximum.
  double greatest_value(const results& found, const plain_function& target) {
    for (const constrained_maximum& m : found) {
      if (m.status == sqp_status::stopped || shows_no_end(m, target)) return inf;
    }
    const constrained_maximum best = refined(best_of(found), target);
    if (shows_no_end(best, target)) return inf;
    if (best.status == sqp_status::stalled) return not_a_number;
    if (region_.is_at_dependence_limit(best.x)) return not_a_number;
    if (is_on_shape_ridge(best.x)) has_end_on_ridge_ = true;
    return best.value;
  }

  /// Continues a rough search to full precision, where there is anything to gain by that.
  constrained_maximum refined(constrained_maximum best, const plain_function& target) const {
    if (best.status == sqp_status::flat || region_.is_at_dependence_limit(best.x)) return best;
    // Most of the way along a ridge is cheaper with the coarse quadrature.
    if (region_.uses_quadrature())
      best = search(region_.rough(), target, best.x, survey_tolerance / 100);
    return search(region_.exact(), target, best.x, exact_tolerance);
  }

  const predictor& shape() const { return region_.likelihood().form().predictors[of_shape]; }

  /// Returns whether a search has run into an end of the shape's range, where the likelihood is
  /// unbounded, with a target that goes on growing as the shape does.
  bool shows_no_end(const constrained_maximum& m, const plain_function& target) const {
    return is_at_end_of_shape_range(m) && diverges_with_shape(target, m.x);
  }

  /// Returns whether a search was ended by a bound of the shape, or at a large shape from which the
  /// likelihood rises without limit.
  bool is_at_end_of_shape_range(const constrained_maximum& m) const {
    if (!shape().has_intercept) return false;
    const double xi = m.x[shape().first];
    if (m.status == sqp_status::on_bound && (xi == least_shape || xi == greatest_shape))
      return true;
    const bool is_stuck = m.status == sqp_status::stalled || xi == greatest_shape;
    if (!(xi > 1 && is_stuck)) return false;
    return local_search(region_.likelihood(), m.x).status == fit_status::unbounded_likelihood;
  }

  /// Returns whether the shape is large, and only grows as the likelihood is climbed for a while.
  bool is_on_shape_ridge(const Eigen::VectorXd& w) const {
    if (!shape().has_intercept) return false;
    const Eigen::Index i = shape().first;
    if (w[i] == greatest_shape) return true;
    const double fitted_xi = search_of(fit_).found.top.x[i];
    if (!(w[i] > std::max(1.0, fitted_xi))) return false;
    const feasible_region& rough = region_.rough();
    const maximum top = maximize(rough.f, w, rough.bounds, {.rough = true, .iterations = 20});
    return !top.converged && top.x[i] > w[i];
  }

  /// Returns whether the target rises when the shape doubles, and no less when it doubles again.
  bool diverges_with_shape(const plain_function& target, Eigen::VectorXd w) const {
    const double here = target(w);
    w[shape().first] *= 2;
    const double at_double = target(w);
    w[shape().first] *= 2;
    const double at_quadruple = target(w);
    return at_double > here && at_quadruple - at_double >= at_double - here;
  }

  const mle_fit& fit_;
  likelihood_region region_;
  region_survey survey_;
  bool has_end_on_ridge_ = false;     // whether a finite end was found on the ridge of the shape
  bool has_widest_supports_ = false;  // whether `add_widest_supports` has run
};

}  // namespace gevchain::detail
