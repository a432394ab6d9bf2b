// What the rest of the library asks of a `gev_model`, beyond its public members.
#pragma once

#include <gevchain/model/model.hpp>

namespace gevchain::detail {

/// The model's series and structure, in the terms of its parameters.
inline const specification& spec_of(const gev_model& model) {
  return access::state(model).prepared->spec;
}

/// The model in working coordinates.
inline const standard_form& form_of(const gev_model& model) {
  return access::state(model).prepared->form;
}

/// The model with another series of `maxima`.
inline gev_model with_maxima(gev_model model, known_series maxima) {
  model_state& state = access::state(model);
  state.prepared = std::make_shared<const prepared_model>(std::move(maxima), model.options(),
                                                          state.prepared->indices);
  state.given_values = nullptr;
  return model;
}

/// The model's series with other options, and no scenario. They must keep its `data_scale`.
inline gev_model with_options(gev_model model, model_options options) {
  model_state& state = access::state(model);
  state.prepared =
      std::make_shared<const prepared_model>(spec_of(model).series, std::move(options));
  state.future.clear();
  return model;
}

/// The model whose levels follow the fitted tail past a threshold.
inline gev_model extrapolated(gev_model model) {
  access::state(model).extrapolates = true;
  return model;
}

/// Turns a level of `maxima` into one on the data's own scale. A level short of a threshold is
/// given as the threshold, unless the model is extrapolated.
inline double level_of(const gev_model& model, double maximum) {
  const specification& spec = spec_of(model);
  if (access::state(model).extrapolates) return spec.scale.to_data(maximum);
  return spec.scale.to_data(std::max(maximum, spec.series.threshold));
}

/// Applies that rule for thresholds to a level that is on the data's scale already.
inline double held_at_threshold(const gev_model& model, double level) {
  return level_of(model, model.to_model_scale(level));
}

/// The log of a threshold chain's extremal index at the level l of the Gumbel scale. The dependence
/// must be of the model's own family.
inline double log_extremal_index(const gev_model& model, const any_dependence& d, double l) {
  return access::state(model).prepared->indices->log_index(d, model.options().days_per_year, l);
}

/// Covariate j of a design at block t, under the model's scenario. It is NaN where it is not known.
inline double covariate_at(const gev_model& model, const design& d, Eigen::Index t,
                           Eigen::Index j) {
  const scenario& future = access::state(model).future;
  if (t >= model.size() && !future.empty()) {
    const auto chosen = future.find(d.covariate_name(j));
    if (chosen != future.end()) return chosen->second - d.origin(j);
  }
  return d.covariate(t, j);
}

/// Whether every covariate of block t is known.
inline bool has_covariates_at(const gev_model& model, Eigen::Index t) {
  for (const design& d : spec_of(model).designs) {
    for (Eigen::Index j = 0; j < d.slopes(); ++j) {
      if (!is_finite(covariate_at(model, d, t, j))) return false;
    }
  }
  return true;
}

/// The first and the last block of a span.
struct block_span {
  Eigen::Index first = 0;
  Eigen::Index last = -1;

  Eigen::Index size() const { return last - first + 1; }
};

/// The blocks from the first to the last that is not missing.
inline block_span observed_span(const known_series& series) {
  block_span span{0, std::ssize(series) - 1};
  while (series.is_missing(span.first)) ++span.first;
  while (series.is_missing(span.last)) --span.last;
  return span;
}

/// The block that stands for today: the next, or if its covariates are not known the last observed.
inline Eigen::Index present_block(const gev_model& model) {
  return has_covariates_at(model, model.size()) ? model.size()
                                                : observed_span(spec_of(model).series).last;
}

/// The sum of a predictor's slope terms at block t.
inline double slope_terms(const gev_model& model, const design& d,
                          const Eigen::VectorXd& parameters, Eigen::Index t) {
  double sum = 0;
  for (Eigen::Index j = 0; j < d.slopes(); ++j) {
    const double x = covariate_at(model, d, t, j);
    if (!is_finite(x)) {
      raise_invalid("fitted_model", {"block ", std::to_string(t), " needs ", d.describe(j),
                                     ": give its value in that row of the covariates",
                                     t < model.size() ? "" : ", or with `at`"});
    }
    sum += parameters[d.slope(j)] * x;
  }
  return sum;
}

/// The factor by which growth multiplies the location and the scale of block t.
inline double growth_at(const gev_model& model, const Eigen::VectorXd& parameters, Eigen::Index t) {
  return std::exp(slope_terms(model, spec_of(model).designs[of_growth], parameters, t));
}

/// The error of a covariate that lies so far from its origin that sigma there is no number.
struct distant_origin : std::domain_error {
  using std::domain_error::domain_error;
};

/// Throws that error if a fit or a draw has such a sigma. Covariates multiply sigma by an
/// exponential, and with growth they multiply mu0 too.
inline void check_origins(const gev_model& model, const Eigen::VectorXd& parameters) {
  const specification& spec = spec_of(model);
  const double sigma = parameters[spec.sigma()];
  if (sigma > 1e-290 && sigma < 1e290) return;
  std::string names;
  for (const predictor_index which : {of_scale, of_growth}) {
    const design& d = spec.designs[which];
    for (Eigen::Index j = 0; j < d.slopes(); ++j) {
      const double mean = d.origin(j) + form_of(model).covariate_mean[d.slope(j)];
      append_listed(names,
                    concatenated({"{\"", d.covariate_name(j), "\", ", to_text(mean, 4), "}"}));
    }
  }
  if (names.empty()) return;
  throw distant_origin(
      message("gev_model",
              "sigma overflows or vanishes where the covariates are 0, which is far from the data: "
              "state the parameters nearer, with `.origins = {" +
                  names + "}`"));
}

/// Throws unless the parameters are as many as the model has, and each is in its range.
inline void check_parameters(
    const char* function, const gev_model& model,
    const Eigen::Ref<const Eigen::VectorXd, 0, Eigen::InnerStride<>>& parameters) {
  if (parameters.size() != std::ssize(model.names())) {
    raise_invalid(function,
                  {"there are ", std::to_string(parameters.size()),
                   " parameters, but the model has ", std::to_string(model.names().size())});
  }
  for (Eigen::Index i = 0; i < parameters.size(); ++i) {
    spec_of(model).check_parameter(function, i, parameters[i]);
  }
}

}  // namespace gevchain::detail
