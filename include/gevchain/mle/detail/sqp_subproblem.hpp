// The subproblem that gives each step of the sequential quadratic programming in sqp.hpp.
//
// Around the current point the log-likelihood f is replaced by a quadratic, which makes the
// likelihood region an ellipsoid, and the quantity q by a plane. The step d goes to the point of
// the ellipsoid where that plane is highest:
//
//     maximise u'd  subject to  slack + g'd - d'H d / 2 >= 0.
//
// Here u is the gradient of q scaled to length 1, g is the gradient of f, and the slack is how far
// f is above its cutoff. The solution is d = inverse(H) (g + lambda u), where the Lagrange
// multiplier lambda makes the constraint an equality. H is minus the Hessian of the Lagrangian: the
// information of f, plus the last step's lambda times the curvature of q's level sets.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/smooth_function.hpp>

#include <optional>
#include <utility>
#include <vector>

namespace gevchain::detail {

/// The points of a box where f is at least `cutoff`.
struct feasible_region {
  smooth_function f;
  double cutoff;
  box bounds;
};

/// A point of the box, and what has been evaluated there.
struct sqp_point {
  Eigen::VectorXd x;
  Eigen::VectorXd gradient;  // of f
  double slack = 0;          // f less its cutoff, which is negative outside the region
  double q = not_a_number;   // NaN until it is evaluated
};

/// The solution of the subproblem with some of the variables held on their bounds.
struct sqp_step {
  signed_vector<bool> held;
  Eigen::VectorXd direction{};  // d
  cholesky curvature{};         // the factor of H, after damping
  double multiplier = 0;        // lambda, which is the fall of f for a unit step along u
  double rise = 0;              // u'd

  /// Returns what the step should gain, in units of f, which do not depend on the scale of q.
  double predicted_gain() const { return multiplier * rise; }

  /// Returns v with 0 for the variables that are held.
  Eigen::VectorXd free_part(Eigen::VectorXd v) const {
    for (Eigen::Index i = 0; i < v.size(); ++i) {
      if (held[i]) v[i] = 0;
    }
    return v;
  }
};

inline double euclidean_norm(const Eigen::VectorXd& v) { return std::sqrt(v.dot(v)); }

/// Returns the greatest multiple of `direction` that can be added to x within the box.
inline double step_size_to_bound(const box& bounds, const Eigen::VectorXd& x,
                                 const Eigen::VectorXd& direction) {
  double step_size = inf;
  for (Eigen::Index i = 0; i < direction.size(); ++i) {
    if (direction[i] == 0) continue;
    const double bound = direction[i] > 0 ? bounds.upper[i] : bounds.lower[i];
    step_size = std::min(step_size, (bound - x[i]) / direction[i]);
  }
  return step_size;
}

/// Holds u and the two parts of H from one iteration to the next, and solves for the step.
class sqp_subproblem {
 public:
  explicit sqp_subproblem(const feasible_region& region) : region_(region) {
    const Eigen::Index size = std::ssize(region.bounds.lower);
    for (Eigen::Index i = 0; i < size; ++i) fixed_.push_back(region.bounds.is_fixed(i));
    information_.setZero(size, size);
    level_set_curvature_.setZero(size, size);
  }

  /// Measures the information of f at a point. Returns false if f is not defined around it.
  bool measure_information(const sqp_point& at) {
    constexpr double difference_step = 1e-7;
    finite_difference_information differences(region_.f, region_.bounds, at.x, at.gradient);
    return differences.measure(fixed_, difference_step, information_);
  }

  /// Takes the u of a new point. How u has turned over the last step shows the curvature of q's
  /// level sets, by Powell's (1970) symmetric Broyden update. Second differences of q would cost
  /// more, and magnify its rounding.
  void update_uphill(const Eigen::VectorXd& uphill, const Eigen::VectorXd& last_step) {
    constexpr double shortest_useful_step = 1e-6;
    if (const double length = euclidean_norm(last_step); length > shortest_useful_step) {
      const double square = length * length;
      Eigen::VectorXd residual = uphill_ - uphill;
      residual = residual - times(level_set_curvature_, last_step);
      residual = residual + (-0.5 * last_step.dot(residual) / square) * last_step;
      add_outer(level_set_curvature_, 1 / square, residual, last_step);
      add_outer(level_set_curvature_, 1 / square, last_step, residual);
    }
    uphill_ = uphill;
  }

  /// Discards what those updates have estimated.
  void reset_level_set_curvature() { level_set_curvature_.setZero(); }

  /// Sets the lambda that weighs that curvature in H.
  void set_multiplier(double multiplier) { multiplier_ = multiplier; }

  /// Returns the step that rises most, or nothing if q cannot rise within the box. Few variables
  /// are ever on a bound, so it tries every choice of which of them stay there.
  std::optional<sqp_step> solve(const sqp_point& at) const {
    std::vector<Eigen::Index> on_bound;
    for (Eigen::Index i = 0; i < at.x.size(); ++i) {
      if (!fixed_[i] && region_.bounds.is_on_bound(at.x, i)) on_bound.push_back(i);
    }
    std::optional<sqp_step> best;
    const unsigned subsets = 1U << on_bound.size();
    for (unsigned subset = 0; subset < subsets; ++subset) {
      signed_vector<bool> held = fixed_;
      for (std::size_t k = 0; k < on_bound.size(); ++k) held[on_bound[k]] = (subset >> k) % 2 == 1;
      std::optional<sqp_step> step = solve_holding(std::move(held), at);
      if (!step) continue;
      const bool has_room = step_size_to_bound(region_.bounds, at.x, step->direction) > 0;
      if (has_room && (!best || step->rise > best->rise)) best = std::move(step);
    }
    return best;
  }

 private:
  /// Returns the step in the variables that are not held, or nothing if they cannot raise q.
  std::optional<sqp_step> solve_holding(signed_vector<bool> held, const sqp_point& at) const {
    sqp_step step{std::move(held)};
    const Eigen::VectorXd u = step.free_part(uphill_);
    const Eigen::VectorXd g = step.free_part(at.gradient);
    if (euclidean_norm(u) == 0) return {};
    step.curvature = factor_curvature(step.held, u);
    // The step goes to the ellipsoid's centre, and from there towards its highest point.
    const Eigen::VectorXd to_centre = step.curvature.solve(g);
    const Eigen::VectorXd towards_top = step.curvature.solve(u);
    const double squared_radius = std::max(0.0, 2 * at.slack + g.dot(to_centre));
    step.multiplier = std::sqrt(squared_radius / u.dot(towards_top));
    step.direction = to_centre + step.multiplier * towards_top;
    step.rise = u.dot(step.direction);
    return step;
  }

  /// Factors H in the variables that are not held, with ever more damping until it is definite.
  cholesky factor_curvature(const signed_vector<bool>& held, const Eigen::VectorXd& u) const {
    constexpr double first_damping = 1e-3;
    // Curvature across q's level sets does not move the maximum, so most of the damping goes there.
    constexpr double weight_along_u = 30;
    cholesky factor;
    Eigen::MatrixXd damped(u.size(), u.size());
    for (double damping = first_damping; damping < inf; damping *= 4) {
      for (Eigen::Index j = 0; j < u.size(); ++j) {
        for (Eigen::Index i = 0; i < u.size(); ++i)
          damped(i, j) = held[i] || held[j] ? 0 : curvature(i, j);
        damped(j, j) += damping;
      }
      add_outer(damped, weight_along_u * damping, u, u);
      const bool is_definite = factor.compute(damped);
      if (is_definite) break;
    }
    return factor;
  }

  /// Returns an element of H.
  double curvature(Eigen::Index i, Eigen::Index j) const {
    return information_(i, j) + multiplier_ * level_set_curvature_(i, j);
  }

  const feasible_region& region_;
  signed_vector<bool> fixed_;            // whether the box fixes each variable
  Eigen::MatrixXd information_;          // minus the Hessian of f
  Eigen::VectorXd uphill_;               // u
  Eigen::MatrixXd level_set_curvature_;  // an estimate of minus the derivative of u
  double multiplier_ = 0;                // an estimate of lambda, from the last step
};

}  // namespace gevchain::detail
