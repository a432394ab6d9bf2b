// The optimiser that finds an end of a profile-likelihood interval. The upper end for a quantity q
// is the greatest value of q over the region where the log-likelihood f is above a cutoff (Neale
// and Miller, 1997), so q need not be a parameter. This file finds a local maximum of that problem,
// and profile.hpp calls it from several starts.
//
// The method is sequential quadratic programming, or SQP (see Nocedal and Wright, 2006). Each
// iteration solves the quadratic model in sqp_subproblem.hpp, and searches along the resulting
// step. A point that falls outside the true region is pulled back into it, so every value found is
// one that q really takes there. The box is the bounds on the parameters themselves.
//
// A step uses only the direction of q's gradient and the order of its values. So a probability of
// 1e-100 is as easy to maximise as a return level. For the same reason a gain in q is measured "in
// units of f": it is how far the cutoff would have to fall to gain as much.
#pragma once

#include <gevchain/detail/differences.hpp>
#include <gevchain/detail/maximize.hpp>
#include <gevchain/mle/detail/sqp_subproblem.hpp>

#include <bit>
#include <functional>
#include <optional>

namespace gevchain::detail {

/// A function that offers no gradient. It gives NaN where it is not defined.
using plain_function = std::function<double(const Eigen::VectorXd&)>;

/// Says whether a search that has come to a point has no need to go on.
using stopping_rule = std::function<bool(const Eigen::VectorXd&)>;

/// Why a search ended.
enum class sqp_status {
  on_edge,   // f is at its cutoff, and no move along the region's edge raises q
  on_bound,  // only a move out of the box would raise q
  flat,      // q has no slope: this is its own peak, or a plateau
  pole,      // q is infinite or seems to become so, as an endpoint does when the shape nears 0
  stopped,   // the stopping rule ended it
  stalled,   // none of these, so the value is only a lower limit of the greatest
};

/// The point where a search ended, and the value of q there.
struct constrained_maximum {
  Eigen::VectorXd x;
  double value;
  sqp_status status;
};

/// The state of one search. Call it through `maximize_within`.
class feasible_sqp {
 public:
  feasible_sqp(const feasible_region& region, const plain_function& q, double tolerance,
               const stopping_rule& should_stop)
      : region_(region),
        q_(q),
        tolerance_(tolerance),
        should_stop_(should_stop),
        subproblem_(region) {}

  /// Searches uphill from a point of the region.
  constrained_maximum run(const Eigen::VectorXd& start) {
    current_ = point_at(start);
    current_.q = q_(start);
    const sqp_status status = iterate();
    return {current_.x, status == sqp_status::pole ? inf : current_.q, status};
  }

 private:
  static constexpr unsigned max_iterations = 300;

  /// Rounding in q can hide a gain that is less than this in units of f.
  static constexpr double noise = 1e-5;

  /// Takes steps until there is a reason to end, and returns that reason.
  sqp_status iterate() {
    for (unsigned iteration = 0; iteration < max_iterations; ++iteration) {
      if (current_.q == inf) return sqp_status::pole;
      if (current_.q == -inf) return sqp_status::flat;  // such as the log of a probability of 0
      if (is_stopped(iteration)) return sqp_status::stopped;
      Eigen::VectorXd uphill = gradient_by_differences(q_, current_.x, current_.q);
      if (!all_finite(uphill)) break;
      if (!subproblem_.measure_information(current_)) break;
      const double steepness = greatest_size(uphill);
      if (steepness == 0) return sqp_status::flat;
      if (iteration == 0) first_steepness_ = steepness;
      // The greatest element is made 1 first, as the square of a small chance's slope underflows.
      uphill /= steepness;
      uphill /= euclidean_norm(uphill);
      subproblem_.update_uphill(uphill, last_step_);
      const std::optional<sqp_status> end = take_step(iteration);
      if (end) return *end;
    }
    return finish_without_gradient();
  }

  /// Asks the stopping rule at iterations 16, 32, 64 and so on. An ordinary search is over in a
  /// dozen steps, and one that is not may have no maximum.
  bool is_stopped(unsigned iteration) const {
    constexpr unsigned first_check = 16;
    const bool is_due = iteration >= first_check && std::has_single_bit(iteration);
    return is_due && should_stop_ && should_stop_(current_.x);
  }

  /// Moves to a higher point, or else returns why the search ends here.
  std::optional<sqp_status> take_step(unsigned iteration) {
    std::optional<sqp_step> step = subproblem_.solve(current_);
    if (!step) return sqp_status::on_bound;
    if (line_search(*step)) return {};
    if (iteration > 0) {
      // The curvature of f is measured at each point, but that of q is estimated from earlier steps
      // and may be wrong. So only a step without it can end the search.
      subproblem_.reset_level_set_curvature();
      step = subproblem_.solve(current_);
      if (!step) return sqp_status::on_bound;
      if (line_search(*step)) return {};
    }
    if (step->predicted_gain() < std::max(noise, tolerance_)) return sqp_status::on_edge;
    return finish_without_gradient();
  }

  /// Evaluates f, but not yet q, at the point of the box that is nearest to x.
  sqp_point point_at(const Eigen::VectorXd& x) const {
    sqp_point p{x, Eigen::VectorXd(x.size())};
    region_.bounds.clamp(p.x);
    p.slack = region_.f(p.x, p.gradient) - region_.cutoff;
    return p;
  }

  /// Backtracks along a step that promises more than the tolerance, and moves to the first point
  /// that raises q. Returns whether it moved.
  bool line_search(const sqp_step& step) {
    if (!(step.predicted_gain() > tolerance_)) return false;
    const double to_bound = step_size_to_bound(region_.bounds, current_.x, step.direction);
    // Stepping very slightly past a bound makes the variable land exactly on it.
    const double past_bound = to_bound * (1 + 1e-9) + 1e-12;
    const double to_radius = radius_.value() / greatest_size(step.direction);
    const double first = std::min({1.0, to_radius, past_bound});
    double step_size = first;
    do {
      const bool is_first = step_size == first;
      const bool reaches_bound = is_first && to_bound <= first;
      if (try_step(step, step_size, reaches_bound)) {
        // The radius grows while a step that it or a bound has shortened succeeds at once.
        if (is_first && first < 1) {
          radius_.expand();
        } else {
          radius_.reset();
        }
        return true;
      }
      step_size /= 3;
    } while (step_size * step.predicted_gain() > tolerance_ / 100);
    return false;
  }

  /// Takes a step of this size if it can be kept in the region and raises q. One that reaches a
  /// bound need only not lower q. Returns whether it moved.
  bool try_step(const sqp_step& step, double step_size, bool reaches_bound) {
    sqp_point trial = point_at(current_.x + step_size * step.direction);
    restore_feasibility(trial, step);
    if (!(trial.slack >= 0)) return false;
    trial.q = q_(trial.x);
    const bool is_accepted = reaches_bound ? trial.q >= current_.q : trial.q > current_.q;
    if (!is_accepted) return false;
    last_step_ = trial.x - current_.x;
    current_ = std::move(trial);
    // At a solution the multiplier equals the length of f's gradient. A step that was cut short has
    // not borne out its multiplier, so that may then be no greater than this length.
    const double capped = std::min(step.multiplier, euclidean_norm(current_.gradient));
    subproblem_.set_multiplier(step_size == 1 ? step.multiplier : capped);
    return true;
  }

  /// Moves a point that is outside the region to just inside it, if a few steps up f will do. Each
  /// is the share of a Newton step that, by the quadratic model, gains a little more than is
  /// lacking.
  void restore_feasibility(sqp_point& trial, const sqp_step& step) const {
    constexpr int max_corrections = 10;
    const double margin = std::min(tolerance_, step.predicted_gain()) / 100;
    for (int k = 0; k < max_corrections; ++k) {
      if (trial.slack >= 0 || !is_finite(trial.slack)) return;
      const Eigen::VectorXd gradient = step.free_part(trial.gradient);
      const Eigen::VectorXd newton_step = step.curvature.solve(gradient);
      const double decrement = gradient.dot(newton_step);
      const double wanted_gain = margin - 1.01 * trial.slack;
      // The share s of a Newton step gains decrement * (s - s^2 / 2). This solves that for s.
      const double share = 1 - std::sqrt(std::max(0.0, 1 - 2 * wanted_gain / decrement));
      sqp_point closer = point_at(trial.x + share * newton_step);
      if (!(closer.slack > trial.slack)) return;
      trial = std::move(closer);
    }
  }

  /// Where the gradient leads nowhere, looks for the reason. A compass search leads right up to a
  /// pole, or to q's own peak, where it has no slope.
  sqp_status finish_without_gradient() {
    compass_search();
    if (is_at_pole()) return sqp_status::pole;
    const Eigen::VectorXd gradient = gradient_by_differences(q_, current_.x, current_.q);
    const bool is_flat = euclidean_norm(gradient) <= noise * first_steepness_;
    const bool is_interior = current_.slack > noise;
    return is_flat && is_interior ? sqp_status::flat : sqp_status::stalled;
  }

  /// Tries ever shorter moves along the axes, twice each way, and keeps those that raise q.
  void compass_search() {
    constexpr double longest = 1e-3;
    constexpr double shortest = 1e-15;
    for (double length = longest; length > shortest; length /= 3) {
      for (Eigen::Index i = 0; i < current_.x.size(); ++i) {
        for (const double by : {length, length, -length, -length}) try_axis_move(i, by);
      }
    }
  }

  void try_axis_move(Eigen::Index i, double by) {
    Eigen::VectorXd x = current_.x;
    x[i] += by;
    sqp_point trial = point_at(x);
    if (!(trial.slack >= 0)) return;
    trial.q = q_(trial.x);
    if (trial.q > current_.q) current_ = std::move(trial);
  }

  /// Returns whether q is infinite, or vastly greater here than a very short way off on both sides
  /// along some axis.
  bool is_at_pole() const {
    constexpr double distance = 1e-6;
    constexpr double pole_ratio = 1e4;
    for (Eigen::Index i = 0; i < current_.x.size(); ++i) {
      const auto is_far_lower = [&](double by) {
        Eigen::VectorXd x = current_.x;
        x[i] += by;
        return current_.q > pole_ratio * std::abs(q_(x));
      };
      if (is_far_lower(distance) && is_far_lower(-distance)) return true;
    }
    return current_.q == inf;
  }

  const feasible_region& region_;
  const plain_function& q_;
  double tolerance_;
  const stopping_rule& should_stop_;  // may be empty
  sqp_subproblem subproblem_;
  trust_radius radius_;
  sqp_point current_;           // the point that the search has reached
  Eigen::VectorXd last_step_;   // the move that led there; empty at the start
  double first_steepness_ = 0;  // q's greatest slope at the start, by which flatness is judged
};

/// Returns the local maximum of q over the region, uphill of a point in it. The search ends when
/// what is left to gain is less than `tolerance` in units of f.
inline constrained_maximum maximize_within(const feasible_region& region, const plain_function& q,
                                           const Eigen::VectorXd& start, double tolerance = 1e-9,
                                           const stopping_rule& should_stop = {}) {
  return feasible_sqp(region, q, tolerance, should_stop).run(start);
}

}  // namespace gevchain::detail
