// The ends of a profile-likelihood interval: the least and the greatest value of a quantity over
// the likelihood region, which is where the deviance is at most its critical value.
//
// An ascent finds only the top of its own hill, and none at all where the quantity is flat. So the
// region is first surveyed for landmarks, which do not depend on the quantity, and ascents start
// from the estimate and from the most promising of those.
#pragma once

#include <gevchain/mle/detail/region_ascent.hpp>
#include <gevchain/mle/detail/working_quantity.hpp>
#include <gevchain/mle/fit.hpp>

namespace gevchain::detail {

/// One end of an interval.
struct profile_end {
  double value;      // infinite if there is no end, and NaN if none was found
  bool flat = true;  // whether the quantity had no slope wherever the search began
};

class likelihood_region {
 public:
  likelihood_region(const mle_fit& fit, double critical_deviance)
      : fit_(fit),
        likelihood_(fit.model()),
        region_{[this](const Eigen::VectorXd& w, Eigen::VectorXd& gradient) {
                  const double value = likelihood_(w, gradient);
                  highest_ = std::max(highest_, value);
                  return value;
                },
                fit.log_likelihood() - critical_deviance / 2, likelihood_.bounds()} {
    add_maxima();
    for (const Eigen::VectorXd& top : maxima_) add_extremes(top);
    add_slices();
  }
  likelihood_region(const likelihood_region&) = delete;
  likelihood_region& operator=(const likelihood_region&) = delete;
  likelihood_region(likelihood_region&&) = delete;
  likelihood_region& operator=(likelihood_region&&) = delete;
  ~likelihood_region() = default;

  /// The upper end for the direction 1, and the lower for -1.
  profile_end end(const quantity& q, double direction) {
    const plain_function height = signed_quantity(q, direction);
    std::vector<summit> tops = explore(height);
    if (are_level(tops) && !has_endpoints_) {
      add_endpoints();
      tops = explore(height);
    }
    return {direction * verdict(tops, height), are_level(tops)};
  }

  /// Why the region cannot be trusted as far as it has been explored, or else nothing.
  std::string caveat() const {
    if (highest_ > fit_.log_likelihood() + 1e-4)
      return "the likelihood is higher elsewhere than at the fit, so the interval does not hold";
    for (const Eigen::VectorXd& w : landmarks_) {
      if (classify(likelihood_, {w, 0}) == fit_status::shape_at_minus_one)
        return "the data allow a shape near -1, where the interval does not hold";
    }
    return {};
  }

 private:
  static constexpr double rough = 1e-4;  // the tolerance for a point that is only a start
  static constexpr int promising = 2;    // how many landmarks start an ascent

  plain_function signed_quantity(const quantity& q, double direction) const {
    return [direction, at = working_quantity(fit_, q)](const Eigen::VectorXd& w) mutable {
      return direction * at(w);
    };
  }

  static void move_towards(Eigen::VectorXd& w, const Eigen::VectorXd& target) {
    for (Eigen::Index i = 0; i < w.size(); ++i) w[i] += (target[i] - w[i]) / 16;
  }

  static bool are_level(const std::vector<summit>& tops) {
    return std::all_of(tops.begin(), tops.end(),
                       [](const summit& top) { return top.how == ending::level; });
  }

  static std::vector<summit>::const_iterator highest(const std::vector<summit>& tops) {
    return std::max_element(tops.begin(), tops.end(),
                            [](const summit& a, const summit& b) { return a.value < b.value; });
  }

  /// Rough ascents from each maximum, from the highest landmarks, and through each slice.
  std::vector<summit> explore(const plain_function& height) const {
    std::vector<summit> tops;
    for (const Eigen::VectorXd& w : maxima_) tops.push_back(ascend(region_, height, w, rough));
    std::vector<summit> marks;
    for (const Eigen::VectorXd& w : landmarks_) {
      if (const double value = height(w); !is_nan(value)) marks.push_back({w, value, {}});
    }
    for (int k = 0; k < promising && !marks.empty(); ++k) {
      const auto next = highest(marks);
      tops.push_back(ascend(region_, height, next->x, rough));
      marks.erase(next);
    }
    for (const auto& [cut, centre] : slices_) {
      // Start as near as the slice allows to the best point so far, where q is known to have slope.
      const region slice{region_.f, region_.floor, cut};
      Eigen::VectorXd start = highest(tops)->x;
      cut.clamp(start);
      while (!(likelihood_(start) >= region_.floor)) move_towards(start, centre);
      tops.push_back(ascend(region_, height, ascend(slice, height, start, rough).x, rough));
    }
    return tops;
  }

  /// The estimate, and any lesser maxima that the fit met within the region.
  void add_maxima() {
    maxima_.push_back(fit_.working().x);
    for (const Eigen::VectorXd& w : fit_.rivals()) {
      if (likelihood_(w) > region_.floor) maxima_.push_back(w);
    }
  }

  /// The least and the greatest of each coordinate.
  void add_extremes(const Eigen::VectorXd& top) {
    for (Eigen::Index i = 0; i < top.size(); ++i) {
      for (const double sign : {-1.0, 1.0}) {
        const plain_function along_axis = [=](const Eigen::VectorXd& w) { return sign * w[i]; };
        landmarks_.push_back(ascend(region_, along_axis, top, rough).x);
      }
    }
  }

  /// Near independence a family may be so flat that an ascent has no reason to leave or to near it.
  /// So the region is also cut at several strengths of dependence, and each cut is climbed.
  void add_slices() {
    if (likelihood_.dependence_size() == 0 || !likelihood_.range().independence_on_bound()) return;
    const double none = likelihood_.range().independence;
    const Eigen::VectorXd& estimate = maxima_.front();
    std::vector<box> cuts{region_.bounds};
    for (Eigen::Index i = likelihood_.form().margin_size; i < likelihood_.size(); ++i) {
      if (!(maximize(region_.f, estimate, region_.bounds.holding(i, none)).value > region_.floor))
        continue;
      double span = 0;
      for (const Eigen::VectorXd& w : landmarks_) {
        if (std::abs(w[i] - none) > std::abs(span)) span = w[i] - none;
      }
      for (const box& cut : std::exchange(cuts, {})) {
        for (const double share : {0.0, 0.5, 0.75})
          cuts.push_back(cut.holding(i, none + share * span));
      }
    }
    if (cuts.size() == 1) return;
    for (box& cut : cuts) {
      maximum top = maximize(region_.f, estimate, cut);
      if (top.value > region_.floor + rough) slices_.emplace_back(std::move(cut), std::move(top.x));
    }
  }

  /// A chance is 0 until the support reaches its level, so where a quantity is flat, the places to
  /// look are those where future blocks have their widest support.
  void add_endpoints() {
    has_endpoints_ = true;
    const gev_model& model = fit_.model();
    Eigen::Index latest = -1;
    for (Eigen::Index ahead = 1; ahead <= (model.is_stationary() ? 1 : 1024); ahead *= 4) {
      Eigen::Index t = model.size() + ahead - 1;
      while (!has_covariates_at(model, t)) --t;
      if (std::exchange(latest, t) == t) continue;
      // Levels this far out stand in for the endpoints, and are finite at any shape.
      for (const double l : {-6.0, 400.0}) {
        const quantity reach = [=](const fitted_model& m) { return m.margin(t).value_of(l); };
        landmarks_.push_back(highest(explore(signed_quantity(reach, l > 0 ? 1 : -1)))->x);
      }
    }
  }

  /// Finishes the highest ascent. Its value is the end only if it does not stall.
  double verdict(const std::vector<summit>& tops, const plain_function& height) const {
    for (const summit& top : tops) {
      if (is_endless(top, height)) return inf;
    }
    summit best = *highest(tops);
    if (best.how != ending::level) best = ascend(region_, height, best.x);
    if (is_endless(best, height)) return inf;
    return best.how == ending::stalled ? not_a_number : best.value;
  }

  /// Every GEV likelihood is unbounded at both ends of the shape's range. Whether an ascent has run
  /// into one of them, with a quantity that goes on growing as the shape does.
  bool is_endless(const summit& top, const plain_function& height) const {
    const predictor& shape = likelihood_.form().predictors[shape_part];
    if (!shape.has_intercept) return false;
    const double xi = top.x[shape.first];
    const bool open = (top.how == ending::bound && (xi == least_shape || xi == greatest_shape)) ||
                      (xi > 1 && (top.how == ending::stalled || xi == greatest_shape) &&
                       climb(likelihood_, top.x).status == fit_status::unbounded_likelihood);
    if (!open) return false;
    Eigen::VectorXd w = top.x;
    const auto at = [&](double factor) {
      w[shape.first] = factor * xi;
      return height(w);
    };
    return at(2) > top.value && at(4) - at(2) >= at(2) - top.value;
  }

  const mle_fit& fit_;
  working_likelihood likelihood_;
  double highest_ = -inf;
  region region_;
  std::vector<Eigen::VectorXd> maxima_;
  std::vector<Eigen::VectorXd> landmarks_;
  std::vector<std::pair<box, Eigen::VectorXd>> slices_;  // each with a point in it
  bool has_endpoints_ = false;
};

}  // namespace gevchain::detail
