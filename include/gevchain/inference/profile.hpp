// One end of a profile-likelihood interval, for any function of the parameters.
//
// The usual way solves the model for the quantity, which the conditional quantile does not allow.
// Instead, maximise the log-likelihood less a quadratic penalty on the quantity's distance from a
// target. Whatever the penalty's weight, that maximum is the best point of its own level set, and
// so lies exactly on the profile. Moving the target walks along it.
#pragma once

#include <gevchain/detail/root.hpp>
#include <gevchain/inference/mle.hpp>
#include <gevchain/inference/quantities.hpp>

namespace gevchain::detail {

/// A quantity as a function of the working coordinates.
class working_quantity {
 public:
  working_quantity(fitted_model fit, const quantity& q) : q_(q), at_(std::move(fit)) {}

  double operator()(const Eigen::VectorXd& w) {
    to_parameters(at_.model(), w, parameters_);
    if (!is_valid()) return not_a_number;
    at_.assign(parameters_);
    return q_(at_);
  }

  /// By differences, one-sided at a bound.
  const Eigen::VectorXd& gradient(Eigen::VectorXd w, double here) {
    gradient_.resize(w.size());
    for (Eigen::Index i = 0; i < w.size(); ++i) {
      const auto moved = [&, from = w[i]](double by) {
        w[i] = from + by;
        const double value = (*this)(w);
        w[i] = from;
        return value;
      };
      constexpr double h = 2e-5;
      const double above = moved(h);
      const double below = moved(-h);
      const double side = is_finite(above) ? h : -h;
      gradient_[i] =
          is_finite(above - below)
              ? (above - below) / (2 * h)
              : (4 * (side > 0 ? above : below) - 3 * here - moved(2 * side)) / (2 * side);
    }
    return gradient_;
  }

 private:
  bool is_valid() const {
    const specification& spec = at_.model().spec();
    for (Eigen::Index i = spec.first_dependence; i < parameters_.size(); ++i) {
      if (!spec.options.dependence.range().contains(parameters_[i])) return false;
    }
    return parameters_.allFinite() && parameters_[spec.sigma()] > 0;
  }

  const quantity& q_;
  fitted_model at_;
  Eigen::VectorXd parameters_;
  Eigen::VectorXd gradient_;
};

class profile_walk {
 public:
  /// `limit` is the square root of the deviance at which the interval ends.
  profile_walk(const mle_fit& fit, const quantity& q, double limit)
      : fit_(fit),
        likelihood_(fit.model()),
        bounds_(likelihood_.bounds()),
        q_(fit, q),
        limit_(limit),
        metric_(fit.working_covariance()) {
    for (Eigen::Index i = 0; i < metric_.rows(); ++i) {
      if (fit.working().on_bound[i])
        metric_(i, i) = 0.5 / static_cast<double>(fit.model().observed());
    }
  }

  /// The end in this direction, 1 or -1: infinite if there is none, and NaN if none was found.
  double end(double direction) {
    double best = walk(fit_.working().x, direction);
    // A family that is flat at independence gives the walk no reason to leave it: start off it too.
    for (Eigen::Index i = likelihood_.form().margin_size; i < metric_.rows(); ++i) {
      if (!fit_.working().on_bound[i]) continue;
      const double other = walk(off_bound(i), direction);
      if (direction * other > direction * best) best = other;
    }
    return best;
  }

 private:
  struct point {
    Eigen::VectorXd w;
    double value;   // of the quantity
    double excess;  // the root deviance less its limit
    bool converged;
  };

  double excess_at(const Eigen::VectorXd& w) const {
    return std::sqrt(std::max(0.0, 2 * (fit_.log_likelihood() - likelihood_(w)))) - limit_;
  }

  /// The estimate with coordinate i moved about half way to where the interval ends.
  Eigen::VectorXd off_bound(Eigen::Index i) const {
    Eigen::VectorXd w = fit_.working().x;
    const bool from_upper = w[i] == likelihood_.range().upper;
    for (int k = 0; k < 100; ++k) {
      const double distance = 0.7 * std::pow(0.9, k);
      w[i] = along(likelihood_.range(), from_upper ? 1 - distance : distance);
      if (excess_at(w) < -limit_ / 2) break;
    }
    return w;
  }

  point solve(const Eigen::VectorXd& from, double target, double error) {
    constexpr double weight = 16;
    const smooth_function penalized = [&](const Eigen::VectorXd& w, Eigen::VectorXd& gradient) {
      const double value = likelihood_(w, gradient);
      if (!is_finite(value)) return value;
      const double here = q_(w);
      const double miss = (here - target) / error;
      gradient -= (weight * miss / error) * q_.gradient(w, here);
      return value - weight * miss * miss / 2;
    };
    const maximum top = maximize(penalized, from, bounds_, 1e-5);
    return {top.x, q_(top.x), excess_at(top.x), top.converged};
  }

  double shape_of(const point& p) const {
    return likelihood_.form().predictors[shape_part].level(p.w.data());
  }

  double walk(const Eigen::VectorXd& start, double direction) {
    point inner{start, q_(start), excess_at(start), true};
    double first_error = 0;
    double stride = 1;
    for (int iteration = 0, setbacks = 0; iteration < 100 && setbacks < 8; ++iteration) {
      // The quantity's standard error where the walk now is, which in a heavy tail grows fast.
      const Eigen::VectorXd slope = q_.gradient(inner.w, inner.value);
      const double error = std::sqrt(slope.dot(metric_.lazyProduct(slope)));
      if (error == 0) return inner.value;
      if (!is_finite(error)) break;
      if (iteration == 0) first_error = error;

      const double target = inner.value + direction * stride * error;
      point outer = solve(inner.w, target, error);
      if (outer.excess >= 0 && outer.converged) {
        if (const auto end = cross(inner, outer, target, error)) return *end;
      }
      if (!(outer.excess < 0 && outer.converged)) ++setbacks;
      if (!(outer.excess < 0)) {
        stride /= 3;
        continue;
      }
      // Far out in the shape the likelihood turns up again, and then never falls to the limit.
      const bool turned_up = shape_of(outer) > 2 && outer.excess < inner.excess && !outer.converged;
      if (turned_up || shape_of(outer) >= greatest_shape || error > 1e9 * first_error)
        return direction * inf;
      if (direction * (outer.value - inner.value) < 1e-7 * std::max(error, first_error) &&
          stride >= 2) {
        // The quantity can go no further: it has reached a bound of the parameters.
        return shape_of(outer) == least_shape ? direction * inf : outer.value;
      }
      inner = std::move(outer);
      stride = std::min(2 * stride, 4.0);
    }
    return not_a_number;
  }

  /// The quantity where the profile crosses the limit, between two points on either side. If the
  /// outer one was on a lower branch there is no crossing, and `inner` moves up to the last point
  /// inside.
  std::optional<double> cross(point& inner, const point& outer, double target, double error) {
    point latest = outer;
    const auto excess = [&, from = inner.value, solves = 0](double share) mutable {
      latest = solve(inner.w, from + share * (target - from), error);
      if (latest.excess < 0) inner = latest;
      return std::abs(latest.excess) < 1e-7 || ++solves > 20 || !latest.converged ? 0
                                                                                  : latest.excess;
    };
    find_root(excess, 0.0, 1.0, inner.excess, outer.excess, 1e-8);
    if (std::abs(latest.excess) < 1e-4) return latest.value;
    return {};
  }

  const mle_fit& fit_;
  working_likelihood likelihood_;
  box bounds_;
  working_quantity q_;
  double limit_;
  Eigen::MatrixXd metric_;
};

}  // namespace gevchain::detail
