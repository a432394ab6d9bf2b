// The greatest value of a function q over the region where a log-likelihood f is above a floor.
//
// Each step replaces f by a quadratic and q by a plane, and goes to the point where that plane is
// highest in the resulting ellipsoid. A step that leaves the true region is pulled back into it, so
// every value found is one that q really takes there. Only the direction of q's gradient and the
// order of its values are used, which makes a chance of 1e-100 as easy to climb as a level.
#pragma once

#include <gevchain/detail/differences.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/maximize.hpp>

#include <bit>
#include <optional>
#include <vector>

namespace gevchain::detail {

/// Gives NaN where it is not defined.
using plain_function = std::function<double(const Eigen::VectorXd&)>;

/// Says whether an ascent that has come to a point has no need to go on.
using stopping_rule = std::function<bool(const Eigen::VectorXd&)>;

/// The points of a box where f is at least `floor`.
struct region {
  smooth_function f;
  double floor;
  box bounds;
};

/// Why an ascent ended.
enum class ending {
  edge,     // f is at its floor, and no move along the region's edge raises q
  bound,    // only a move out of the box would raise q
  level,    // q has no slope: this is its own peak, or a plateau
  pole,     // q is infinite
  stopped,  // the stopping rule ended it
  stalled,  // none of these, so the value is only a lower limit of the greatest
};

struct summit {
  Eigen::VectorXd x;
  double value;
  ending how;
};

class region_ascent {
 public:
  /// The ascent ends when what is left to gain is worth less than `tolerance` in f.
  region_ascent(const region& within, const plain_function& q, double tolerance,
                const stopping_rule& suffices)
      : region_(within), q_(q), tolerance_(tolerance), suffices_(suffices) {}

  /// Climbs from a point of the region.
  summit run(const Eigen::VectorXd& start) {
    at_ = point_at(start);
    at_.q = q_(start);
    bending_.setZero(start.size(), start.size());
    for (Eigen::Index i = 0; i < start.size(); ++i)
      local_.on_bound.push_back(region_.bounds.holds(i));
    const ending how = climb();
    return {at_.x, how == ending::pole ? inf : at_.q, how};
  }

 private:
  static constexpr int max_steps = 300;
  // Rounding in q can hide a gain that is worth less than this in f.
  static constexpr double noise = 1e-5;
  static constexpr double least_reach = 0.5;

  struct point {
    Eigen::VectorXd x;
    Eigen::VectorXd slope;  // of f
    double slack = 0;       // f less its floor
    double q = not_a_number;
  };

  /// A step to the top of the ellipsoid, with some variables held on their bounds.
  struct plan {
    signed_vector<bool> held;
    Eigen::VectorXd step{};
    cholesky curvature{};
    double price = 0;  // the fall of f for a unit step up q: the Lagrange multiplier
    double rise = 0;   // the length of the step along q's gradient

    double worth() const { return price * rise; }

    Eigen::VectorXd free_part(Eigen::VectorXd v) const {
      for (Eigen::Index i = 0; i < v.size(); ++i) v[i] = held[i] ? 0 : v[i];
      return v;
    }
  };

  static double length_of(const Eigen::VectorXd& v) { return std::sqrt(v.dot(v)); }

  ending climb() {
    Eigen::VectorXd last_step;
    for (int steps = 0; steps < max_steps; ++steps) {
      if (std::isinf(at_.q)) return at_.q > 0 ? ending::pole : ending::level;
      // An ordinary ascent is over in a dozen steps, and one that is not may have no top.
      if (suffices_ && steps >= 16 && std::has_single_bit(unsigned(steps)) && suffices_(at_.x))
        return ending::stopped;
      Eigen::VectorXd slope = gradient_by_differences(q_, at_.x, at_.q);
      if (!all_finite(slope) || !measure_curvature()) break;
      const double steepness = greatest_size(slope);
      if (steepness == 0) return ending::level;
      if (steps == 0) first_steepness_ = steepness;
      slope /= steepness;  // first, as the square of a small chance's slope underflows
      turn_to(slope /= length_of(slope), last_step);

      const Eigen::VectorXd from = at_.x;
      // The learnt bending may be wrong, so only a plan without it can end the ascent.
      for (bool learnt = steps > 0;; learnt = false) {
        const std::optional<plan> next = best_plan();
        if (!next) return ending::bound;
        if (next->worth() > tolerance_ && follow(*next)) break;
        if (!learnt) return next->worth() < std::max(noise, tolerance_) ? ending::edge : settle();
        bending_.setZero();
      }
      last_step = at_.x - from;
    }
    return settle();
  }

  point point_at(const Eigen::VectorXd& x) const {
    point p{x, Eigen::VectorXd(x.size())};
    region_.bounds.clamp(p.x);
    p.slack = region_.f(p.x, p.slope) - region_.floor;
    return p;
  }

  bool measure_curvature() {
    local_.x = at_.x;
    local_.information.setZero(at_.x.size(), at_.x.size());
    return measure_information(region_.f, region_.bounds, at_.slope, 1e-7, local_);
  }

  /// Takes q's new direction, and learns from the turn how q's level sets bend (Powell's symmetric
  /// update). Second differences of q would cost more, and magnify its rounding.
  void turn_to(const Eigen::VectorXd& direction, const Eigen::VectorXd& last_step) {
    if (const double length = length_of(last_step); length > 1e-6) {
      const double square = length * length;
      Eigen::VectorXd miss = uphill_ - direction;
      miss = miss - times(bending_, last_step);
      miss = miss + (-0.5 * last_step.dot(miss) / square) * last_step;
      add_outer(bending_, 1 / square, miss, last_step);
      add_outer(bending_, 1 / square, last_step, miss);
    }
    uphill_ = direction;
  }

  /// The best plan over each choice of which variables stay on their bounds; none if q cannot rise.
  std::optional<plan> best_plan() const {
    const box& bounds = region_.bounds;
    std::vector<Eigen::Index> touching;
    for (Eigen::Index i = 0; i < at_.x.size(); ++i) {
      if (!bounds.holds(i) && (at_.x[i] == bounds.lower[i] || at_.x[i] == bounds.upper[i]))
        touching.push_back(i);
    }
    std::optional<plan> best;
    for (unsigned choice = 0; choice < 1U << touching.size(); ++choice) {
      plan next{local_.on_bound};
      for (std::size_t k = 0; k < touching.size(); ++k)
        next.held[touching[k]] = (choice >> k) % 2 == 1;
      if (complete(next) && room_for(next.step) > 0 && (!best || next.rise > best->rise))
        best = std::move(next);
    }
    return best;
  }

  /// Works out a plan whose held variables are chosen. Returns false if the others cannot raise q.
  bool complete(plan& p) const {
    const Eigen::VectorXd up = p.free_part(uphill_);
    const Eigen::VectorXd slope = p.free_part(at_.slope);
    if (length_of(up) == 0) return false;
    Eigen::MatrixXd damped(up.size(), up.size());
    double damping = 1e-3;
    do {
      for (Eigen::Index j = 0; j < up.size(); ++j) {
        for (Eigen::Index i = 0; i < up.size(); ++i)
          damped(i, j) =
              p.held[i] || p.held[j] ? 0 : local_.information(i, j) + price_ * bending_(i, j);
        damped(j, j) += damping;
      }
      // Curvature across q's level sets does not move the summit, so most of the damping goes
      // there.
      add_outer(damped, 30 * damping, up, up);
      damping *= 4;
    } while (!p.curvature.compute(damped) && damping < inf);
    const Eigen::VectorXd to_centre = p.curvature.solve(slope);
    const Eigen::VectorXd to_top = p.curvature.solve(up);
    p.price = std::sqrt(std::max(0.0, 2 * at_.slack + slope.dot(to_centre)) / up.dot(to_top));
    p.step = to_centre + p.price * to_top;
    p.rise = up.dot(p.step);
    return true;
  }

  /// The share of a step that stays in the box.
  double room_for(const Eigen::VectorXd& step) const {
    double room = inf;
    for (Eigen::Index i = 0; i < step.size(); ++i) {
      const double wall = step[i] > 0 ? region_.bounds.upper[i] : region_.bounds.lower[i];
      if (step[i] != 0) room = std::min(room, (wall - at_.x[i]) / step[i]);
    }
    return room;
  }

  /// Goes as far along the plan as raises q. Returns whether it moved.
  bool follow(const plan& p) {
    const double longest = greatest_size(p.step);
    // Step very slightly past a bound, so that the variable lands exactly on it.
    const double first = std::min({1.0, reach_ / longest, room_for(p.step) * (1 + 1e-9) + 1e-12});
    for (double share = first; share == first || share * p.worth() > tolerance_ / 100; share /= 3) {
      point trial = pulled_back(point_at(at_.x + share * p.step), p);
      if (!(trial.slack >= 0)) continue;
      trial.q = q_(trial.x);
      const bool landed = share == first && room_for(p.step) <= first;
      if (!(trial.q > at_.q || (landed && trial.q == at_.q))) continue;
      at_ = std::move(trial);
      price_ = share == 1 ? p.price : std::min(p.price, length_of(at_.slope));
      reach_ = share == first && first < 1 ? 2 * reach_ : least_reach;
      return true;
    }
    return false;
  }

  /// Moves a point that is outside the region to just inside it, if a few steps up f will do.
  point pulled_back(point trial, const plan& p) const {
    for (int steps = 0; steps < 10 && trial.slack < 0 && is_finite(trial.slack); ++steps) {
      const Eigen::VectorXd slope = p.free_part(trial.slope);
      const Eigen::VectorXd to_centre = p.curvature.solve(slope);
      const double wanted = std::min(tolerance_, p.worth()) / 100 - 1.01 * trial.slack;
      const double share = 1 - std::sqrt(std::max(0.0, 1 - 2 * wanted / slope.dot(to_centre)));
      const point closer = point_at(trial.x + share * to_centre);
      if (!(closer.slack > trial.slack)) break;
      trial = closer;
    }
    return trial;
  }

  /// Where the gradient leads nowhere, looks for the reason by ever shorter moves along the axes.
  /// They lead right up to a pole, or to q's own peak, where it has no slope.
  ending settle() {
    for (double length = 1e-3; length > 1e-15; length /= 3) {
      for (Eigen::Index k = 0; k < 4 * at_.x.size(); ++k) {
        Eigen::VectorXd x = at_.x;
        x[k / 4] += k % 4 < 2 ? length : -length;
        point trial = point_at(x);
        if (trial.slack >= 0 && (trial.q = q_(trial.x)) > at_.q) at_ = std::move(trial);
      }
    }
    if (is_at_pole()) return ending::pole;
    const Eigen::VectorXd slope = gradient_by_differences(q_, at_.x, at_.q);
    const bool level = length_of(slope) <= noise * first_steepness_;
    return level && at_.slack > noise ? ending::level : ending::stalled;
  }

  /// Whether q is vastly greater here than a very short way off, on both sides along some axis.
  bool is_at_pole() const {
    for (Eigen::Index i = 0; i < at_.x.size(); ++i) {
      const auto is_dwarfed = [&](double by) {
        Eigen::VectorXd x = at_.x;
        x[i] += by;
        return at_.q > 1e4 * std::abs(q_(x));
      };
      if (is_dwarfed(1e-6) && is_dwarfed(-1e-6)) return true;
    }
    return at_.q == inf;
  }

  const region& region_;
  const plain_function& q_;
  double tolerance_;
  const stopping_rule& suffices_;
  point at_;
  maximum local_;            // holds the curvature of f at the latest point
  Eigen::VectorXd uphill_;   // q's gradient there, of length 1
  Eigen::MatrixXd bending_;  // minus the derivative of that
  double price_ = 0;
  double reach_ = least_reach;  // caps a step, so that it stays on its own hill
  double first_steepness_ = 0;
};

/// The local maximum of q over the region, uphill of a point in it.
inline summit ascend(const region& within, const plain_function& q, const Eigen::VectorXd& start,
                     double tolerance = 1e-9, const stopping_rule& suffices = {}) {
  return region_ascent(within, q, tolerance, suffices).run(start);
}

}  // namespace gevchain::detail
