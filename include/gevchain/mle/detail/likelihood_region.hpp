// The likelihood region of a fit: the working coordinates where the deviance is at most its
// critical value. The search in profile.hpp finds the ends of an interval within it.
//
// A chain with hidden blocks needs quadrature, which is costly, and that has two consequences.
// Rough searches use a coarser quadrature, and no search goes all the way to complete dependence.
#pragma once

#include <gevchain/detail/root.hpp>
#include <gevchain/mle/detail/sqp_subproblem.hpp>
#include <gevchain/mle/fit.hpp>

namespace gevchain::detail {

/// It cannot be copied or moved, because the functions of its regions refer to its members.
class likelihood_region {
 public:
  likelihood_region(const mle_fit& fit, double critical_deviance)
      : likelihood_(fit.model()),
        coarse_likelihood_(fit.model(), working_likelihood::full_order, sampling_tolerance),
        coarse_error_(error_of_coarse_quadrature(fit.model())),
        exact_{recording(likelihood_, 0), fit.log_likelihood() - critical_deviance / 2,
               likelihood_.bounds()} {
    if (has_dependence_limit()) limit_dependence(fit.dependence());
    rough_ = exact_;
    const double tolerable_error = critical_deviance / 20;
    if (uses_quadrature() && coarse_error_ < tolerable_error) {
      rough_.f = recording(coarse_likelihood_, coarse_error_);
      // The higher cutoff keeps the rough searches within the true region.
      rough_.cutoff += coarse_error_;
    }
  }
  likelihood_region(const likelihood_region&) = delete;
  likelihood_region& operator=(const likelihood_region&) = delete;
  likelihood_region(likelihood_region&&) = delete;
  likelihood_region& operator=(likelihood_region&&) = delete;
  ~likelihood_region() = default;

  const working_likelihood& likelihood() const { return likelihood_; }

  /// Returns the region at full precision.
  const feasible_region& exact() const { return exact_; }

  /// Returns the region for rough searches, which differs only where blocks are integrated out.
  const feasible_region& rough() const { return rough_; }

  /// Returns whether the likelihood integrates hidden blocks out of a chain.
  bool uses_quadrature() const { return coarse_error_ > 0; }

  /// Returns whether the rough region contains a point of the box.
  bool contains(const Eigen::VectorXd& w) const {
    Eigen::VectorXd unused_gradient(w.size());
    return rough_.f(w, unused_gradient) >= rough_.cutoff;
  }

  /// Returns whether w has the strongest dependence that a search may try.
  bool is_at_dependence_limit(const Eigen::VectorXd& w) const {
    if (!has_dependence_limit()) return false;
    const Eigen::Index i = likelihood_.form().margin_size;
    return exact_.bounds.is_on_bound(w, i) && w[i] != likelihood_.range().independence;
  }

  /// Returns the highest log-likelihood that any search of the region has met.
  double highest_log_likelihood() const { return highest_; }

 private:
  /// Returns a limit on the error of the coarse likelihood. Each hidden block may add its
  /// tolerance.
  static double error_of_coarse_quadrature(const gev_model& model) {
    const int order = model.options().dependence.order();
    if (order == 0 || !hidden_terms::are_in(model, order)) return 0;
    return sampling_tolerance * static_cast<double>(model.censored() + model.missing());
  }

  /// Wraps a likelihood so that its highest value, less its possible error, is recorded.
  smooth_function recording(const working_likelihood& f, double error) {
    return [this, &f, error](const Eigen::VectorXd& w, Eigen::VectorXd& gradient) {
      const double value = f(w, gradient);
      highest_ = std::max(highest_, value - error);
      return value;
    };
  }

  bool has_dependence_limit() const {
    return uses_quadrature() && likelihood_.dependence_size() > 0;
  }

  /// Narrows the bounds of the dependence parameter. The cost of integrating a block out grows
  /// without limit, as the inverse square of the chain's step scale. So the search stops where that
  /// scale is as small as at alpha = 0.02, or a third of the fit's if that is less.
  void limit_dependence(const any_dependence& fitted) {
    constexpr double scale_at_strong_dependence = 0.04;
    const double fitted_scale = table_of(fitted)->step_scale(fitted.value());
    const double least_scale = std::min(scale_at_strong_dependence, fitted_scale / 3);
    const auto downwards = [&](double u) { return along(fitted.range(), 1 - u); };
    const auto upwards = [&](double u) { return along(fitted.range(), u); };
    const Eigen::Index i = likelihood_.form().margin_size;
    if (const auto limit = parameter_with_scale(fitted, least_scale, downwards))
      exact_.bounds.lower[i] = *limit;
    if (const auto limit = parameter_with_scale(fitted, least_scale, upwards))
      exact_.bounds.upper[i] = *limit;
  }

  /// Returns the parameter at which a family's step scale falls to `scale`, if it does so in one
  /// half of its range. `parameter_at` runs from the range's middle at 0.5 to that half's end at 1.
  static std::optional<double> parameter_with_scale(
      const any_dependence& family, double scale,
      const std::function<double(double)>& parameter_at) {
    constexpr double middle = 0.5;
    constexpr double end = 1 - 1e-9;
    constexpr double tolerance = 1e-6;
    const auto excess = [&](double u) {
      return table_of(family)->step_scale(parameter_at(u)) - scale;
    };
    const bool is_bracketed = excess(end) < 0 && excess(middle) > 0;
    if (!is_bracketed) return {};
    return parameter_at(find_root(excess, middle, end, tolerance));
  }

  working_likelihood likelihood_;
  working_likelihood coarse_likelihood_;  // the same with the sampler's coarser quadrature
  double coarse_error_;                   // how far those two may differ
  double highest_ = -inf;                 // what `recording` has recorded
  feasible_region exact_;
  feasible_region rough_{};
};

}  // namespace gevchain::detail
