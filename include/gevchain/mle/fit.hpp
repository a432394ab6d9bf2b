// Maximum likelihood, with no starting values to give.
#pragma once

#include <gevchain/mle/detail/all_findings.hpp>
#include <gevchain/mle/detail/search_result.hpp>

namespace gevchain {

/// The result of `fit_mle`. Unless it converged, every number is NaN and every forecast throws.
class mle_fit : public fitted_model {
 public:
  /// Returns this fit under the scenario `values`, for levels and their intervals. `gev_model::at`
  /// describes the argument and the errors.
  mle_fit at(const scenario& values) const {
    mle_fit copy = *this;
    copy.model_ = model_.at(values);
    return copy;
  }

  /// Returns how the search ended, or `reassigned` once `assign` has replaced the estimate.
  fit_status status() const {
    return is_reassigned() ? fit_status::reassigned : state_.found.status;
  }
  /// Returns whether the search reached a proper maximum.
  bool converged() const { return status() == fit_status::converged; }
  /// Returns whether a dependence parameter lies at independence on its bound, as alpha = 1 does.
  bool on_boundary() const { return converged() && state_.found.top.touches_bound(); }
  /// Returns whether standard errors hold: the fit converged with a shape above -0.5.
  bool is_regular() const { return regular_ && !is_reassigned(); }

  /// Returns the reasons not to trust this fit, of which there are mostly none. For a fit that did
  /// not converge, they say what in the series may have stopped it.
  std::vector<finding> findings() const { return findings({}); }
  /// Returns `findings()` for a report that `options` describes.
  std::vector<finding> findings(finding_options options) const {
    if (!converged() && !is_reassigned())
      return detail::findings_of_failure(model(), status(), options);
    if (detail::needs_own_level(model(), options))
      options.levels = {return_level(100, detail::present_block(model()))};
    return detail::findings_of(model(), {*this}, options);
  }

  /// Returns the maximised log-likelihood, or NaN if the fit did not converge. After `assign`, it
  /// returns the log-likelihood at the new parameters.
  double log_likelihood() const {
    if (is_reassigned()) return known_log_likelihood();
    return converged() ? state_.found.top.value : detail::not_a_number;
  }
  /// Returns Akaike's criterion. It counts a parameter on its bound, but not a fixed one.
  double aic() const { return criterion(2); }
  /// Returns the Bayesian information criterion, with n the number of observed blocks.
  double bic() const { return criterion(std::log(static_cast<double>(model().observed()))); }

  /// Returns the inverse observed information, in the order of the parameters. It is 0 for a fixed
  /// parameter, NaN for one on its bound, and all NaN unless the fit `is_regular`.
  const Eigen::MatrixXd& covariance() const& {
    return regular_ && is_reassigned() ? no_covariance_ : covariance_;
  }
  /// @private A temporary returns a copy, so that no reference dangles.
  Eigen::MatrixXd covariance() const&& { return covariance(); }
  /// Returns the standard error of one parameter.
  /// @param name The parameter's name.
  /// @return The square root of its entry on the diagonal of `covariance()`, which may be NaN.
  /// @throws std::invalid_argument if there is no such parameter.
  double standard_error(std::string_view name) const {
    const Eigen::Index i = model().index_of(name);
    return std::sqrt(covariance()(i, i));
  }
  /// Returns the standard error of the parameter at place `i` in `model().names()`.
  /// @throws std::invalid_argument if there is no such place.
  template <std::integral Position>
  double standard_error(Position i) const {
    return standard_error(model().name(i));
  }

 private:
  friend struct detail::access;

  mle_fit(const gev_model& model, detail::search_result search)
      : fitted_model(detail::estimate_of(model, search.found), model, search.found.top.value),
        state_(std::move(search)),
        no_covariance_(Eigen::MatrixXd::Constant(parameters().size(), parameters().size(),
                                                 detail::not_a_number)),
        covariance_(no_covariance_) {
    if (state_.found.status != fit_status::converged) return;
    estimate_ = parameters();
    regular_ = detail::has_regular_shape(*this);
    if (regular_) covariance_ = detail::covariance_of_parameters(*this, state_);
  }

  /// Returns whether the parameters differ from the estimate. Hiding `assign` instead would miss a
  /// call that is made through the base class.
  bool is_reassigned() const {
    if (estimate_.size() == 0) return !detail::is_nan(parameters()[0]);
    return !std::equal(estimate_.data(), estimate_.data() + estimate_.size(), parameters().data(),
                       parameters().data() + parameters().size());
  }

  double criterion(double penalty) const {
    return penalty * static_cast<double>(model().free_parameters()) - 2 * log_likelihood();
  }

  detail::search_result state_;
  Eigen::MatrixXd no_covariance_;  // all NaN
  Eigen::MatrixXd covariance_;
  Eigen::VectorXd estimate_;  // empty unless the search converged
  bool regular_ = false;
};

/// Fits a model by maximum likelihood. It needs no starting values.
/// @param model The series and the model for it.
/// @return The fit. A failed search does not throw, so check `converged()` before using it.
inline mle_fit fit_mle(const gev_model& model) {
  return detail::access::make<mle_fit>(model, detail::search_model(model));
}

/// Fits a model to a series by maximum likelihood, as in `fit_mle(sea_levels, m4())`.
/// @param values The series on its own scale, also for minima, as `gev_model` takes it.
/// @param options The structure of the model.
/// @return The fit. A failed search does not throw, so check `converged()` before using it.
/// @throws std::invalid_argument if `gev_model` refuses the series or the options.
/// @throws std::domain_error if a fixed value is outside its range, or `first_time` is not finite.
template <any_series S>
mle_fit fit_mle(const S& values, model_options options = {}) {
  return fit_mle(gev_model(values, std::move(options)));
}

/// Fits a model to values in braces, with the result and errors of `fit_mle` on a series.
inline mle_fit fit_mle(std::initializer_list<double> values, model_options options = {}) {
  return fit_mle(gev_model(values, std::move(options)));
}

namespace detail {

/// What the search behind a fit found, in working coordinates.
inline const search_result& search_of(const mle_fit& fit) { return access::state(fit); }

inline void require_converged(const char* function, const mle_fit& fit) {
  if (fit.converged()) return;
  const std::string what = fit.status() == fit_status::reassigned
                               ? "the fit is not at its maximum: "
                               : "the fit did not converge: ";
  throw std::domain_error(message(function, what + to_string(fit.status())));
}

}  // namespace detail
}  // namespace gevchain
