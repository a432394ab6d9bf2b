// The functions of one family and order behind pointers, which is type erasure by a table of
// functions. `any_dependence` holds one. This is the only place where inference meets a family's
// type, so everything above it serves every family alike and compiles once.
#pragma once

#include <gevchain/chain/detail/threshold/pairs.hpp>
#include <gevchain/dependence/second_order.hpp>

namespace gevchain::detail {

using dependence_values = std::array<double, 2>;

struct dependence_table {
  int order;
  const dependence_table* lower_order;  // null where that is independence
  const char* label;
  parameter_range range;
  bool is_gaussian;
  // These four are `sum_dependence`, `step_log_ratio`, `step_log_cdf` and `step_quantile`.
  double (*sum)(const dependence_values&, piece&, double*);
  double (*log_ratio)(const dependence_values&, const history<double>&, double, double);
  double (*log_cdf)(const dependence_values&, const history<double>&, double, double);
  double (*quantile)(const dependence_values&, const history<double>&, double);
  // The rest take one copula's parameter.
  void (*densities)(double, const density_request&);
  void (*threshold_pairs)(double, const pair_request&);  // null without a joint cdf
  double (*chi)(double);
  double (*step_scale)(double);
  double (*log_prior)(double);
};

/// The family's own `step_scale`, or else a guess from its tail dependence.
template <dependence_family D>
double step_scale_of(double value) {
  const D d(value);
  if constexpr (requires { d.step_scale(); }) {
    return d.step_scale();
  } else {
    return 1 - d.chi() * d.chi();
  }
}

/// The log density of the family's default prior, up to a constant.
template <dependence_family D>
double log_prior_of(double value) {
  if constexpr (requires { D::log_prior(value); }) {
    return D::log_prior(value);
  } else {
    // Uniform on the range; an unbounded one is first mapped to (0, 1).
    return D::parameter.upper < inf ? 0 : -2 * std::log1p(value - D::parameter.lower);
  }
}

template <dependence_family D>
void densities_of(double value, const density_request& request) {
  copula_densities(D(value), request);
}

template <dependence_family D>
void threshold_pairs_of(double value, const pair_request& request) {
  threshold_pair_terms(D(value), request);
}

template <dependence_family D, int Order>
auto make_dependence(const dependence_values& values) {
  if constexpr (Order == 1) {
    return D(values[0]);
  } else {
    return second_order<D>{D(values[0]), D(values[1])};
  }
}

template <dependence_family D, int Order>
constexpr dependence_table make_table(const dependence_table* lower_order) {
  return {Order,
          lower_order,
          label_of<D>(),
          D::parameter,
          std::same_as<D, bivariate_gaussian<>>,
          [](const dependence_values& v, piece& work, double* gradient) {
            return sum_dependence(work, make_dependence<D, Order>(v), gradient);
          },
          [](const dependence_values& v, const history<double>& past, double l, double difference) {
            return step_log_ratio(make_dependence<D, Order>(v), past, l, difference);
          },
          [](const dependence_values& v, const history<double>& past, double l, double difference) {
            return step_log_cdf(make_dependence<D, Order>(v), past, l, difference);
          },
          [](const dependence_values& v, const history<double>& past, double log_p) {
            return step_quantile(make_dependence<D, Order>(v), past, log_p);
          },
          densities_of<D>,
          has_joint_cdf<D> ? threshold_pairs_of<D> : nullptr,
          [](double value) -> double { return D(value).chi(); },
          step_scale_of<D>,
          log_prior_of<D>};
}

template <dependence_family D>
inline constexpr dependence_table first_order_table = make_table<D, 1>(nullptr);
template <dependence_family D>
inline constexpr dependence_table second_order_table = make_table<D, 2>(&first_order_table<D>);

}  // namespace gevchain::detail
