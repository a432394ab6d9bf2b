// A prior laid out by the position of each parameter.
#pragma once

#include <gevchain/bayes/priors.hpp>

namespace gevchain::detail {

class arranged_prior {
 public:
  arranged_prior(const gev_model& model, const prior& p)
      : marginals(model.names().size()),
        joint(p.joint),
        shift(model.form().shift),
        basis(model.form().basis),
        sigma(model.spec().sigma()) {
    const specification& spec = model.spec();
    for (const auto& [name, marginal] : p.marginals) {
      const Eigen::Index i = spec.index_of("prior", name);
      if (spec.is_free(i)) marginals[i] = marginal;
    }
    if (p.centered_location) marginals[spec.mu0()].at_means = true;
    for (const auto part : {location_part, scale_part, shape_part}) {
      const design& d = spec.designs[part];
      if (!applies_at_means(d.first)) continue;
      for (Eigen::Index i = d.first + 1; i <= d.first + d.slopes(); ++i) {
        shift[d.first] += model.form().covariate_mean[i] * shift[i];
        for (Eigen::Index j = 0; j < basis.cols(); ++j)
          basis(d.first, j) += model.form().covariate_mean[i] * basis(i, j);
      }
    }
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

  /// What `marginal_at` takes for parameter i, which belongs to the predictor d.
  double described(const gev_model& model, const Eigen::VectorXd& parameters, const design& d,
                   Eigen::Index i) const {
    double value = i == sigma ? std::log(parameters[i]) : parameters[i];
    for (Eigen::Index j = 0; i == d.first && applies_at_means(i) && j < d.slopes(); ++j)
      value += model.form().covariate_mean[d.slope(j)] * parameters[d.slope(j)];
    return value;
  }

  /// Parameter i's log density, where sigma is given and weighed on the log scale.
  double marginal_at(Eigen::Index i, double value) const {
    return i == sigma ? marginals[i](std::exp(value)) + value : marginals[i](value);
  }

  std::vector<marginal_prior> marginals;
  std::function<double(const Eigen::VectorXd&)> joint;
  // From working coordinates to what the marginals describe, with log sigma for sigma.
  std::vector<double> shift;
  Eigen::MatrixXd basis;
  Eigen::Index sigma;
};

}  // namespace gevchain::detail
