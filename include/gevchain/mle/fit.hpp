// Maximum likelihood, with no starting values to give.
#pragma once

#include <gevchain/mle/detail/search.hpp>
#include <gevchain/model/fitted_model.hpp>

namespace gevchain {

/// The result of `fit_mle`. Unless it converged, every number is NaN and every forecast throws.
class mle_fit : public fitted_model {
 public:
  /// For the library's own use: from the best point at each order. Call `fit_mle` instead.
  mle_fit(const gev_model& model, std::vector<detail::candidate> orders)
      : fitted_model(orders.back().status == fit_status::converged
                         ? std::optional(detail::to_parameters(model, orders.back().top.x))
                         : std::nullopt,
                     model),
        found_(std::move(orders.back())) {
    if (orders.size() > 1) lower_order_ = std::move(orders[orders.size() - 2]);
    const Eigen::Index size = parameters().size();
    covariance_.setConstant(size, size, detail::not_a_number);
    if (found_.status != fit_status::converged) return;
    estimate_ = parameters();
    no_covariance_ = covariance_;
    working_covariance_ = detail::covariance_at(found_.top);
    regular_ = detail::has_regular_shape(*this);
    if (!regular_) return;
    Eigen::MatrixXd jacobian = model.form().basis;
    const Eigen::Index sigma = model.spec().sigma();
    for (Eigen::Index j = 0; j < jacobian.cols(); ++j) jacobian(sigma, j) *= parameters()[sigma];
    covariance_ = detail::sandwich(jacobian, working_covariance_);
    for (Eigen::Index i = model.spec().first_dependence; i < size; ++i) {
      if (!model.spec().is_free(i) || covariance_(i, i) > 0) continue;
      for (Eigen::Index j = 0; j < size; ++j)
        covariance_(i, j) = covariance_(j, i) = detail::not_a_number;
    }
  }

  /// The same fit under a scenario, for levels and their intervals: see `gev_model::at`.
  mle_fit at(const scenario& values) const {
    mle_fit copy = *this;
    copy.adopt(values);
    return copy;
  }

  /// How the search ended, or `reassigned` once `assign` has moved the parameters away.
  fit_status status() const { return is_reassigned() ? fit_status::reassigned : found_.status; }
  /// Whether it reached a proper maximum.
  bool converged() const { return status() == fit_status::converged; }
  /// Whether a dependence parameter lies at independence on its bound, as alpha = 1 does.
  bool on_boundary() const { return converged() && found_.top.touches_bound(); }
  /// Whether standard errors hold: the fit converged with a shape above -0.5.
  bool is_regular() const { return regular_ && !is_reassigned(); }

  /// The maximised log-likelihood; after `assign`, that at the new parameters.
  double log_likelihood() const {
    if (is_reassigned()) return fitted_model::log_likelihood();
    return converged() ? found_.top.value : detail::not_a_number;
  }
  /// Akaike's criterion. A parameter on its bound counts, and a fixed one does not.
  double aic() const { return criterion(2); }
  /// The Bayesian information criterion, with n the number of observed blocks.
  double bic() const { return criterion(std::log(static_cast<double>(model().observed()))); }

  /// The inverse observed information, in the order of the parameters. It is 0 for a fixed
  /// parameter, NaN for one on its bound, and all NaN unless the fit `is_regular`.
  const Eigen::MatrixXd& covariance() const& {
    return regular_ && is_reassigned() ? no_covariance_ : covariance_;
  }
  /// The same from a temporary, as a copy.
  Eigen::MatrixXd covariance() const&& { return covariance(); }
  /// The square root of the covariance's diagonal, by name.
  double standard_error(std::string_view name) const {
    const Eigen::Index i = model().index_of(name);
    return std::sqrt(covariance()(i, i));
  }
  /// The same for the parameter at this place in `model().names()`.
  template <std::integral Position>
  double standard_error(Position i) const {
    return standard_error(model().name(i));
  }

  /// For the library's own use: the maximum in working coordinates.
  const detail::maximum& working() const { return found_.top; }
  /// For the library's own use: any lesser maxima that the search met.
  const std::vector<Eigen::VectorXd>& rivals() const { return found_.rivals; }
  /// For the library's own use: the best point with the chain's order lowered by one.
  const detail::candidate& lower_order() const { return lower_order_; }
  /// For the library's own use: the covariance in working coordinates.
  const Eigen::MatrixXd& working_covariance() const { return working_covariance_; }

 private:
  /// Comparing, and not hiding `assign`, also catches a call through the base class.
  bool is_reassigned() const {
    if (estimate_.size() == 0) return !detail::is_nan(parameters()[0]);
    return !std::equal(estimate_.data(), estimate_.data() + estimate_.size(), parameters().data(),
                       parameters().data() + parameters().size());
  }

  double criterion(double penalty) const {
    return penalty * static_cast<double>(model().free_parameters()) - 2 * log_likelihood();
  }

  detail::candidate found_;
  detail::candidate lower_order_;
  Eigen::MatrixXd working_covariance_;
  Eigen::MatrixXd covariance_;
  Eigen::MatrixXd no_covariance_;  // all NaN
  Eigen::VectorXd estimate_;       // empty unless the search converged
  bool regular_ = false;
};

/// The maximum likelihood fit. Check `converged()` before using it.
inline mle_fit fit_mle(const gev_model& model) { return {model, detail::search_orders(model)}; }

/// The same from a series and options: `fit_mle(sea_levels, m4())`.
template <series_like S>
mle_fit fit_mle(const S& values, model_options options = {}) {
  return fit_mle(gev_model(values, std::move(options)));
}

/// The same from values in braces.
inline mle_fit fit_mle(std::initializer_list<double> values, model_options options = {}) {
  return fit_mle(gev_model(values, std::move(options)));
}

namespace detail {

inline void require_converged(const char* function, const mle_fit& fit) {
  if (fit.converged()) return;
  const std::string what = fit.status() == fit_status::reassigned
                               ? "the fit is not at its maximum: "
                               : "the fit did not converge: ";
  throw std::domain_error(message(function, what + to_string(fit.status())));
}

}  // namespace detail
}  // namespace gevchain
