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
        coarse_(fit.model(), 2, sampling_tolerance),
        // Each hidden block may add its tolerance, and the survey must stay within the true region.
        doubt_(hidden_terms::are_in(fit.model(), fit.model().options().dependence.order()) &&
                       fit.model().options().dependence.order() > 0
                   ? sampling_tolerance *
                         static_cast<double>(fit.model().censored() + fit.model().missing())
                   : 0),
        exact_{watched(likelihood_, 0), fit.log_likelihood() - critical_deviance / 2,
               likelihood_.bounds()},
        region_(exact_) {
    if (doubt_ > 0) limit_dependence();
    if (doubt_ > 0 && doubt_ < critical_deviance / 20)
      region_ = {watched(coarse_, doubt_), exact_.floor + doubt_, exact_.bounds};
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
    if (std::any_of(landmarks_.begin(), landmarks_.end(),
                    [this](const auto& w) { return is_at_limit(w); }))
      return "the data allow nearly complete dependence, which the search leaves out";
    for (const Eigen::VectorXd& w : landmarks_) {
      if (classify(likelihood_, {w, 0}) == fit_status::shape_at_minus_one)
        return "the data allow a shape near -1, where the interval does not hold";
    }
    return {};
  }

 private:
  static constexpr double rough = 1e-4;  // the tolerance for a point that is only a start
  static constexpr int promising = 2;    // how many landmarks start an ascent

  smooth_function watched(const working_likelihood& f, double doubt) {
    return [this, &f, doubt](const Eigen::VectorXd& w, Eigen::VectorXd& gradient) {
      const double value = f(w, gradient);
      highest_ = std::max(highest_, value - doubt);
      return value;
    };
  }

  bool contains(const Eigen::VectorXd& w) const {
    Eigen::VectorXd unused(w.size());
    return region_.f(w, unused) >= region_.floor;
  }

  /// Integrating a block out costs the inverse square of a step's size, without limit. So the
  /// search stops where steps are as small as at alpha = 0.02, or a third of the fit's if that is
  /// less.
  void limit_dependence() {
    if (likelihood_.dependence_size() == 0) return;
    const any_dependence d = fit_.dependence();
    const double least = std::min(0.04, table_of(d)->step_scale(d.value()) / 3);
    const Eigen::Index i = likelihood_.form().margin_size;
    for (const bool upwards : {false, true}) {
      const auto excess = [&](double u) {
        return table_of(d)->step_scale(along(d.range(), upwards ? u : 1 - u)) - least;
      };
      constexpr double end = 1 - 1e-9;
      if (!(excess(end) < 0 && excess(0.5) > 0)) continue;
      const double u = find_root(excess, 0.5, end, 1e-6);
      (upwards ? exact_.bounds.upper : exact_.bounds.lower)[i] =
          along(d.range(), upwards ? u : 1 - u);
    }
    region_.bounds = exact_.bounds;
  }

  bool is_at_limit(const Eigen::VectorXd& w) const {
    if (doubt_ == 0 || likelihood_.dependence_size() == 0) return false;
    const Eigen::Index i = likelihood_.form().margin_size;
    return (w[i] == exact_.bounds.lower[i] || w[i] == exact_.bounds.upper[i]) &&
           w[i] != likelihood_.range().independence;
  }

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
    const stopping_rule has_no_end = [&](const Eigen::VectorXd& w) {
      return is_on_ridge(w) && grows_with_shape(w, height);
    };
    // Once one ascent has found that there is no end, the others have nothing to add.
    const auto climb_from = [&](const Eigen::VectorXd& w) {
      tops.push_back(ascend(region_, height, w, rough, has_no_end));
      return tops.back().how != ending::stopped;
    };
    if (!std::all_of(maxima_.begin(), maxima_.end(), climb_from)) return tops;
    std::vector<summit> marks;
    for (const Eigen::VectorXd& w : landmarks_) {
      if (const double value = height(w); !is_nan(value)) marks.push_back({w, value, {}});
    }
    for (int k = 0; k < promising && !marks.empty(); ++k) {
      const auto next = highest(marks);
      if (!climb_from(next->x)) return tops;
      marks.erase(next);
    }
    for (const auto& [cut, centre] : slices_) {
      // Start as near as the slice allows to the best point so far, where q is known to have slope.
      const region slice{region_.f, region_.floor, cut};
      Eigen::VectorXd start = highest(tops)->x;
      cut.clamp(start);
      while (!contains(start)) move_towards(start, centre);
      if (!climb_from(ascend(slice, height, start, rough, has_no_end).x)) return tops;
    }
    return tops;
  }

  /// The estimate, and any lesser maxima that the fit met within the region.
  void add_maxima() {
    maxima_.push_back(search_of(fit_).found.top.x);
    for (const Eigen::VectorXd& w : search_of(fit_).found.rivals) {
      if (contains(w)) maxima_.push_back(w);
    }
  }

  /// The least and the greatest of each coordinate.
  void add_extremes(const Eigen::VectorXd& top) {
    // Towards large shapes the region may go on for ever, and any point far along it serves.
    const stopping_rule is_far = [this](const Eigen::VectorXd& w) {
      return likelihood_.least_shape_at(w) > 1;
    };
    for (Eigen::Index i = 0; i < top.size(); ++i) {
      for (const double sign : {-1.0, 1.0}) {
        const plain_function along_axis = [=](const Eigen::VectorXd& w) { return sign * w[i]; };
        landmarks_.push_back(ascend(region_, along_axis, top, rough, is_far).x);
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
      if (top.how == ending::stopped || is_endless(top, height)) return inf;
    }
    summit best = *highest(tops);
    if (best.how != ending::level && !is_at_limit(best.x)) {
      // Most of the way along a ridge is cheaper on the coarse mesh.
      if (doubt_ > 0) best = ascend(region_, height, best.x, rough / 100);
      best = ascend(exact_, height, best.x);
    }
    if (is_endless(best, height)) return inf;
    return best.how == ending::stalled || is_at_limit(best.x) ? not_a_number : best.value;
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
    return open && grows_with_shape(top.x, height);
  }

  /// Whether a large shape only grows as the likelihood is climbed from here for a while.
  bool is_on_ridge(const Eigen::VectorXd& w) const {
    const predictor& shape = likelihood_.form().predictors[shape_part];
    if (!shape.has_intercept ||
        !(w[shape.first] > std::max(1.0, search_of(fit_).found.top.x[shape.first])))
      return false;
    const maximum top = maximize(region_.f, w, region_.bounds, {.rough = true, .iterations = 20});
    return !top.converged && top.x[shape.first] > w[shape.first];
  }

  bool grows_with_shape(Eigen::VectorXd w, const plain_function& height) const {
    double& shape = w[likelihood_.form().predictors[shape_part].first];
    std::array<double, 3> values{};
    for (double& value : values) {
      value = height(w);
      shape *= 2;
    }
    return values[1] > values[0] && values[2] - values[1] >= values[1] - values[0];
  }

  const mle_fit& fit_;
  working_likelihood likelihood_;
  working_likelihood coarse_;
  double doubt_;  // how far those two may differ
  double highest_ = -inf;
  region exact_;
  region region_;  // for rough ascents; it differs only where blocks are integrated out
  std::vector<Eigen::VectorXd> maxima_;
  std::vector<Eigen::VectorXd> landmarks_;
  std::vector<std::pair<box, Eigen::VectorXd>> slices_;  // each with a point in it
  bool has_endpoints_ = false;
};

}  // namespace gevchain::detail
