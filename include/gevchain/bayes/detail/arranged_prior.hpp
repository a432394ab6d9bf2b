// A prior arranged for one model: its marginals by each parameter's index, and the map from working
// coordinates to the values that they describe. `log_posterior` evaluates it, and the evidence and
// the checks on a prior read it.
//
// A marginal describes either its parameter, which is the margin where all covariates are 0, or the
// margin at the covariates' means. For sigma, the described value is held as its log.
//
// The described values are `shift + basis * w`, with one exception. Under growth, w holds the
// location at the covariates' means. A parameter of the location whose prior applies where they are
// 0 is called uncentred, and must still be divided by the growth from there to the means.
#pragma once

#include <gevchain/bayes/priors.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// A prior's marginals in the order of a model's parameters, and what they describe.
class arranged_prior {
 public:
  signed_vector<marginal_prior> marginals;              // flat for a fixed parameter
  std::function<double(const Eigen::VectorXd&)> joint;  // of all the parameters; may be empty
  // These two are the linear part of the map from w to the described values.
  signed_vector<double> shift;
  Eigen::MatrixXd basis;
  Eigen::Index sigma;                   // its index; the location's parameters come before it
  growth_centre growth;                 // gives the growth from 0 to the covariates' means
  std::vector<Eigen::Index> uncentred;  // the indices of the uncentred parameters

  /// Throws std::invalid_argument if the prior names a parameter that the model lacks.
  arranged_prior(const gev_model& model, const prior& p)
      : marginals(model.names().size()),
        joint(p.joint),
        shift(form_of(model).shift),
        basis(form_of(model).basis),
        sigma(spec_of(model).sigma()),
        growth(form_of(model).growth) {
    const specification& spec = spec_of(model);
    for (const auto& [name, marginal] : p.marginals) {
      const Eigen::Index i = spec.index_of("prior", name);
      if (spec.is_free(i)) marginals[i] = marginal;
    }
    if (p.centered_location) marginals[spec.mu0()].at_means = true;
    for (const auto which : {of_location, of_scale, of_shape}) {
      const design& d = spec.designs[which];
      if (applies_at_means(d.first)) move_intercept_to_means(d, form_of(model));
    }
    if (growth.means.empty()) return;
    for (Eigen::Index i = 0; i < sigma; ++i) {
      if (spec.is_free(i) && !applies_at_means(i)) uncentred.push_back(i);
    }
    if (!applies_at_means(sigma)) take_growth_from_sigma();
  }

  /// Returns the log density of parameter i's described value. For sigma that is a density of log
  /// sigma, so it includes the Jacobian.
  double marginal_at(Eigen::Index i, double value) const {
    return i == sigma ? marginals[i](std::exp(value)) + value : marginals[i](value);
  }

  bool is_uncentred(Eigen::Index i) const {
    return std::find(uncentred.begin(), uncentred.end(), i) != uncentred.end();
  }

  /// Returns the factor that turns element i of `values`, which are `shift + basis * w`, into its
  /// described value. It reads only the growth's parameters, which that leaves as they are.
  double uncentring_factor(Eigen::Index i, const Eigen::VectorXd& values) const {
    return is_uncentred(i) ? std::exp(-growth.log_factor(values)) : 1;
  }

  /// Turns `shift + basis * w` into the described values, and returns the log Jacobian of that.
  double uncentre(Eigen::VectorXd& values) const {
    if (uncentred.empty()) return 0;
    const double log_factor = -growth.log_factor(values);
    for (const Eigen::Index i : uncentred) values[i] *= std::exp(log_factor);
    return log_factor * static_cast<double>(uncentred.size());
  }

  /// Returns the described values at working coordinates that have been made linear.
  Eigen::VectorXd described_at_linear(const Eigen::VectorXd& w) const {
    Eigen::VectorXd values = times(basis, w);
    for (Eigen::Index i = 0; i < values.size(); ++i) values[i] += shift[i];
    uncentre(values);
    return values;
  }

  /// Returns the described values at these parameters. Their dependence may be of any order.
  Eigen::VectorXd described(const gev_model& model, Eigen::VectorXd parameters) const {
    parameters[sigma] = std::log(parameters[sigma]);
    const Eigen::VectorXd centred = moved_to_means(model, parameters);
    for (Eigen::Index i = 0; i < spec_of(model).first_dependence; ++i) {
      if (applies_at_means(i)) parameters[i] = centred[i];
    }
    return parameters;
  }

  /// Returns the bounds of the shape at the covariates' means, which is a working coordinate.
  std::pair<double, double> mean_shape_bounds(const specification& spec) const {
    const marginal_prior& xi = marginals[spec.xi()];
    if (xi.at_means || spec.designs[of_shape].slopes() == 0) return {xi.lower, xi.upper};
    return {-inf, inf};
  }

  /// Returns the prior of the location's only slope in its working coordinate, if that is Cauchy.
  std::optional<cauchy_density> cauchy_slope(const gev_model& model) const {
    const design& location = spec_of(model).designs[of_location];
    const predictor& working = form_of(model).predictors[of_location];
    if (location.slopes() != 1 || working.slopes() != 1) return {};
    const Eigen::Index i = location.slope(0);
    const auto* const density = marginals[i].log_density.target<cauchy_density>();
    if (density == nullptr || is_uncentred(i)) return {};
    const double unit = basis(i, working.first_slope());
    return cauchy_density{(density->median - shift[i]) / unit, density->scale / std::abs(unit)};
  }

 private:
  /// Whether parameter i's marginal describes the margin at the covariates' means. A flat prior on
  /// sigma stays flat in sigma itself, so that `joint` is a density of the parameters.
  bool applies_at_means(Eigen::Index i) const {
    return marginals[i].at_means && (i != sigma || marginals[i].log_density);
  }

  /// Adds each slope times its covariate's mean to the described value of a design's intercept.
  void move_intercept_to_means(const design& d, const standard_form& form) {
    for (Eigen::Index i = d.first + 1; i <= d.first + d.slopes(); ++i) {
      shift[d.first] += form.covariate_mean[i] * shift[i];
      for (Eigen::Index j = 0; j < basis.cols(); ++j)
        basis(d.first, j) += form.covariate_mean[i] * basis(i, j);
    }
  }

  /// Makes sigma's described value hold where the growth's covariates are 0. On the log scale that
  /// change is linear, so `shift` and `basis` can carry it.
  void take_growth_from_sigma() {
    shift[sigma] -= growth.log_factor([this](Eigen::Index i) { return shift[i]; });
    for (Eigen::Index j = 0; j < basis.cols(); ++j)
      basis(sigma, j) -= growth.log_factor([&](Eigen::Index i) { return basis(i, j); });
  }

  /// Returns what the parameters, with log sigma for sigma, become at the covariates' means.
  Eigen::VectorXd moved_to_means(const gev_model& model, Eigen::VectorXd parameters) const {
    constexpr double towards_centre = 1;
    growth.move(parameters, towards_centre);
    for (const design& d : spec_of(model).designs) {
      if (!d.has_intercept) continue;
      for (Eigen::Index j = 0; j < d.slopes(); ++j)
        parameters[d.first] += form_of(model).covariate_mean[d.slope(j)] * parameters[d.slope(j)];
    }
    return parameters;
  }
};

}  // namespace gevchain::detail
