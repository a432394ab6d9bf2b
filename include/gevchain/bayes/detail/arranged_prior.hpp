// A prior laid out by the position of each parameter.
#pragma once

#include <gevchain/bayes/priors.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

class arranged_prior {
 public:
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
    for (const auto part : {location_part, scale_part, shape_part}) {
      const design& d = spec.designs[part];
      if (!applies_at_means(d.first)) continue;
      for (Eigen::Index i = d.first + 1; i <= d.first + d.slopes(); ++i) {
        shift[d.first] += form_of(model).covariate_mean[i] * shift[i];
        for (Eigen::Index j = 0; j < basis.cols(); ++j)
          basis(d.first, j) += form_of(model).covariate_mean[i] * basis(i, j);
      }
    }
    if (growth.means.empty()) return;
    for (Eigen::Index i = 0; i < sigma; ++i) {
      if (spec.is_free(i) && !applies_at_means(i)) uncentred.push_back(i);
    }
    if (applies_at_means(sigma)) return;
    shift[sigma] -= growth.log_factor([this](Eigen::Index i) { return shift[i]; });
    for (Eigen::Index j = 0; j < basis.cols(); ++j)
      basis(sigma, j) -= growth.log_factor([&](Eigen::Index i) { return basis(i, j); });
  }

  bool is_uncentred(Eigen::Index i) const {
    return std::find(uncentred.begin(), uncentred.end(), i) != uncentred.end();
  }

  /// What `shift + basis * w` leaves for parameter i to be multiplied by, given those values.
  double factor_of(Eigen::Index i, const Eigen::VectorXd& values) const {
    return is_uncentred(i) ? std::exp(-growth.log_factor(values)) : 1;
  }

  /// Applies those factors, and returns the log of their product, which is the Jacobian.
  double complete(Eigen::VectorXd& values) const {
    if (uncentred.empty()) return 0;
    const double log_factor = -growth.log_factor(values);
    for (const Eigen::Index i : uncentred) values[i] *= std::exp(log_factor);
    return log_factor * static_cast<double>(uncentred.size());
  }

  /// The bounds of the shape at the covariates' means, which is a working coordinate.
  std::pair<double, double> mean_shape_bounds(const specification& spec) const {
    const marginal_prior& xi = marginals[spec.xi()];
    if (xi.at_means || spec.designs[shape_part].slopes() == 0) return {xi.lower, xi.upper};
    return {-inf, inf};
  }

  /// A flat prior stays flat in sigma itself, so that `joint` is a density of the parameters.
  bool applies_at_means(Eigen::Index i) const {
    return marginals[i].at_means && (i != sigma || marginals[i].log_density);
  }

  /// What `marginal_at` takes for each of these parameters. Their dependence may be of any order.
  Eigen::VectorXd described(const gev_model& model, Eigen::VectorXd parameters) const {
    parameters[sigma] = std::log(parameters[sigma]);
    Eigen::VectorXd centred = parameters;
    growth.move(centred, 1);
    for (const design& d : spec_of(model).designs) {
      for (Eigen::Index j = 0; d.has_intercept && j < d.slopes(); ++j)
        centred[d.first] += form_of(model).covariate_mean[d.slope(j)] * centred[d.slope(j)];
    }
    for (Eigen::Index i = 0; i < spec_of(model).first_dependence; ++i)
      parameters[i] = applies_at_means(i) ? centred[i] : parameters[i];
    return parameters;
  }

  /// Parameter i's log density, where sigma is given and weighed on the log scale.
  double marginal_at(Eigen::Index i, double value) const {
    return i == sigma ? marginals[i](std::exp(value)) + value : marginals[i](value);
  }

  signed_vector<marginal_prior> marginals;
  std::function<double(const Eigen::VectorXd&)> joint;
  // From working coordinates to what the marginals describe, with log sigma for sigma.
  signed_vector<double> shift;
  Eigen::MatrixXd basis;
  Eigen::Index sigma;
  growth_centre growth;
  std::vector<Eigen::Index>
      uncentred;  // the location's parameters whose priors are not at its centre
};

}  // namespace gevchain::detail
