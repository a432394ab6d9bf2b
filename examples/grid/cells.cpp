#include "cells.hpp"

#include <gevchain/batch/many_series.hpp>
#include <gevchain/mle.hpp>

#include "answer.hpp"
#include "common/attribution.hpp"
#include "common/families.hpp"
#include "common/format.hpp"

namespace grid {
namespace {

using namespace gevchain;

double status_code(std::string_view name) {
  return static_cast<double>(std::find(status_names.begin(), status_names.end(), name) -
                             status_names.begin());
}

double status_code(fit_status status) {
  static const std::map<fit_status, const char*> names{
      {fit_status::converged, "converged"},
      {fit_status::shape_at_minus_one, "shape_at_minus_one"},
      {fit_status::unbounded_likelihood, "unbounded_likelihood"},
      {fit_status::complete_dependence, "complete_dependence"}};
  return status_code(names.contains(status) ? names.at(status) : "no_maximum");
}

model_options options_of(const fit_settings& s, const fit_context& context) {
  model_options options = common::named_model(s.model, s.family, 1, s.minima);
  options.logarithmic = s.logarithmic;
  common::set_covariates(options, s.covariates,
                         [&](const std::string& name) { return context.covariates.at(name); });
  return options;
}

// Covariates that are collinear, or too many, would only show as a status in every cell.
void check_covariates(const model_options& options, const fit_context& context) {
  if (context.covariates.empty()) return;
  std::vector<double> y(context.covariates.begin()->second.size() - 1);
  for (std::size_t t = 0; t < y.size(); ++t) {
    y[t] = 2 + std::sin(static_cast<double>(t * t));
    for (const auto& [name, values] : context.covariates) y[t] += 0 * values[t];
  }
  static_cast<void>(gev_model(y, options));
}

// Whether an end of a series is milder than all between its ends, by over half their interquartile
// range. That befalls at most a few in a hundred whole years. NaN if the blocks are too few to
// tell.
double is_far_milder(const std::vector<double>& y, std::size_t end, double sign) {
  const double value = sign * (end == 0 ? y.front() : y.back());
  std::vector<double> others;
  for (std::size_t t = 1; t + 1 < y.size(); ++t) {
    if (std::isfinite(y[t])) others.push_back(sign * y[t]);
  }
  if (std::isnan(value) || others.size() < 8) return std::nan("");
  std::sort(others.begin(), others.end());
  const double spread = others[others.size() * 3 / 4] - others[others.size() / 4];
  return value < others.front() - spread / 2 ? 1 : 0;
}

// The estimate, and its standard error by the delta method.
std::array<double, 2> with_error(const mle_fit& fit, const quantity& q) {
  constexpr double within_one_error = 0.6826894921370859;
  const interval range = delta_interval(fit, q, within_one_error);
  return {range.estimate, (range.upper - range.lower) / 2};
}

// The maps of a fit that converged, each group with the function that finds its values.
class results {
 public:
  results(const fit_settings& s, const fit_context& context)
      : options(options_of(s, context)), s_(s), context_(context) {
    fields = {{"status", "how the fit ended", "", true},
              {"n_blocks", "number of observed blocks", "1", true}};
    if (context.forms_blocks)
      fields.push_back({"n_dropped", "number of blocks dropped for their coverage", "1", true});
    for (std::size_t end = 0; end < 2; ++end) {
      if (context.unchecked_ends.at(end))
        fields.push_back({std::string(mild_end_names.at(end)), "", "", true, false});
    }
    counts = std::ssize(fields);
    add_parameters();
    add<2>({{{"log_likelihood", "maximised log-likelihood", "1"},
             {"next_quantile", "level passed with chance 0.05" + next() + ", given the series",
              context.units}}},
           [](const mle_fit& fit) {
             return std::array{fit.log_likelihood(), fit.next_quantile()};
           });
    for (const double period : s.return_periods) add_level(period);
    if (options.dependence.order() > 0) add_test();
    if (s.compare) add_comparison(*s.compare);
    first_of_answer = std::ssize(fields);
    if (!s.has_answer()) return;
    const std::vector<field> of_answer = answer_fields(s, context);
    fields.insert(fields.end(), of_answer.begin(), of_answer.end());
  }

  model_options options;
  std::vector<field> fields;
  Eigen::Index counts = 0;           // of the leading fields, which every cell has
  Eigen::Index first_of_answer = 0;  // the fields from here on need no fit

  std::vector<double> of(const mle_fit& fit) const {
    std::vector<double> values;
    values.reserve(fields.size());
    for (const auto& find : groups_) find(fit, values);
    return values;
  }

 private:
  template <std::size_t N, class Find>
  void add(const std::array<field, N>& group, Find find) {
    fields.insert(fields.end(), group.begin(), group.end());
    groups_.emplace_back([find](const mle_fit& fit, std::vector<double>& values) {
      for (const double value : std::array<double, N>(find(fit))) values.push_back(value);
    });
  }

  static std::array<field, 2> and_error(const field& f) {
    return {f, {f.name + "_se", "standard error of " + f.name, f.units}};
  }
  void add_estimate(const field& f, const quantity& q) {
    add(and_error(f), [q](const mle_fit& fit) { return with_error(fit, q); });
  }
  void add_parameter(const field& f) {
    add(and_error(f), [name = f.name](const mle_fit& fit) {
      return std::array{fit[name], fit.standard_error(name)};
    });
  }
  std::string next() const { return " in the " + context_.block_unit + " after last_year"; }

  std::string described_series() const {
    if (s_.logarithmic) return s_.minima ? " of the negated logarithms" : " of the logarithms";
    return s_.minima ? " of the negated series" : "";
  }

  void add_parameters() {
    const std::string units = s_.logarithmic ? "1" : context_.units;
    const std::string of_negated = described_series();
    const auto add_slopes = [&](std::size_t part, const std::string& prefix,
                                const std::string& what) {
      for (const std::string& name : s_.covariates.at(part))
        add_parameter(
            {prefix + name,
             std::string("change in the ").append(what).append(" for each unit of ").append(name),
             ""});
    };
    add_parameter(
        {"mu0",
         "GEV location" + of_negated +
             (options.trend ? " in the " + context_.block_unit + " before first_year" : ""),
         units});
    if (options.trend)
      add_parameter({"mu1", "trend of the location" + of_negated,
                     units.empty() ? "" : units + ' ' + context_.block_unit + "-1"});
    add_slopes(0, "mu_", "location" + of_negated);
    add_parameter({"sigma", s_.logarithmic ? "GEV scale" + of_negated : "GEV scale", units});
    add_slopes(1, "log_sigma_", "log of the scale");
    add_parameter({"xi", "GEV shape" + of_negated + "; positive is heavy-tailed", "1"});
    add_slopes(2, "xi_", "shape" + of_negated);
    add_slopes(3, "growth_", "log of the location and the scale");
    if (options.dependence.order() > 0)
      add_parameter({options.dependence.name(0), s_.family + " dependence parameter", "1"});
  }

  std::string level_text(double period) const {
    return common::significant(period) + '-' + context_.block_unit + " return level";
  }

  void add_level(double period) {
    const std::string name = "return_level_" + common::significant(period);
    const quantity level = quantities::return_level(period);
    add_estimate({name, level_text(period) + next(), context_.units}, level);
    if (s_.intervals != "profile") return;
    add<2>(
        {{{name + "_lower", "lower end of the 95% profile interval of " + name, context_.units},
          {name + "_upper", "upper end of the 95% profile interval of " + name, context_.units}}},
        [level](const mle_fit& fit) {
          const interval range = profile_interval(fit, level);
          return fit.is_regular() ? std::array{range.lower, range.upper}
                                  : std::array{std::nan(""), std::nan("")};
        });
  }

  void add_test() {
    add<2>({{{"dependence_statistic", "likelihood-ratio statistic against independence", "1"},
             {"dependence_p_value", "p-value of the test against independence", "1"}}},
           [](const mle_fit& fit) {
             try {
               const test_result test = dependence_test(fit);
               return std::array{test.statistic, test.p_value};
             } catch (const std::domain_error&) {
               return std::array{std::nan(""),
                                 std::nan("")};  // the fit without dependence has no maximum
             }
           });
  }

  void add_comparison(const common::comparison& asked) {
    const scenario from{{asked.covariate, asked.values[0]}};
    const scenario to{{asked.covariate, asked.values[1]}};
    const auto at = [&](std::size_t k) {
      return asked.covariate + " = " + common::significant(asked.values.at(k));
    };
    const std::string change = " from " + at(0) + " to " + at(1);
    const auto add_ratio = [&](const std::string& name, const std::string& event,
                               const quantity& log_ratio) {
      add<2>({{{name, "factor by which the chance of " + event + " grows" + change, "1"},
               {name + "_log_se", "standard error of the log of " + name, "1"}}},
             [log_ratio](const mle_fit& fit) {
               const auto [estimate, error] = with_error(fit, log_ratio);
               return std::array{std::exp(estimate), error};
             });
    };
    for (const double period : s_.return_periods) {
      const std::string suffix = '_' + common::significant(period);
      add_estimate({"intensity_change" + suffix, "change in the " + level_text(period) + change,
                    context_.units},
                   [=](const fitted_model& m) { return common::level_shift(m, period, from, to); });
      if (s_.logarithmic) {
        add_estimate({"intensity_change_percent" + suffix,
                      "change in the " + level_text(period) + change, "percent"},
                     [=](const fitted_model& m) {
                       return 100 *
                              (m.at(to).return_level(period) / m.at(from).return_level(period) - 1);
                     });
      }
      add_ratio("probability_ratio" + suffix, "the " + level_text(period) + " of " + at(1),
                [=](const fitted_model& m) {
                  return std::log(m.at(from).return_period(m.at(to).return_level(period)) / period);
                });
    }
    if (s_.covariates.only_multiplies(asked.covariate, s_.logarithmic)) {
      add_estimate({"intensity_change_percent", "change in every level" + change, "percent"},
                   quantities::growth_percent(asked.covariate, asked.values[1] - asked.values[0]));
    }
    if (!s_.level) return;
    const common::compared_quantities q(*s_.level, from, to);
    const std::string event = "passing " + common::significant(*s_.level);
    add_estimate({"probability_from", "chance of " + event + " at " + at(0), "1"}, q.chance[0]);
    add_estimate({"probability_to", "chance of " + event + " at " + at(1), "1"}, q.chance[1]);
    add_ratio("probability_ratio", event,
              [q](const fitted_model& m) { return std::log(q.chance[1](m) / q.chance[0](m)); });
    add_estimate({"intensity_change",
                  "change in the level that is as rare as " + event + " at " + at(1) + ',' + change,
                  context_.units},
                 q.intensity);
  }

  const fit_settings& s_;
  const fit_context& context_;
  std::vector<std::function<void(const mle_fit&, std::vector<double>&)>> groups_;
};

}  // namespace

std::vector<field> fields_of(const fit_settings& settings, const fit_context& context) {
  const results wanted(settings, context);
  check_covariates(wanted.options, context);
  return wanted.fields;
}

Eigen::MatrixXd fit_cells(const Eigen::MatrixXd& series, const Eigen::VectorXd& dropped,
                          const fit_settings& settings, const fit_context& context) {
  const results wanted(settings, context);
  Eigen::MatrixXd maps =
      Eigen::MatrixXd::Constant(series.rows(), std::ssize(wanted.fields), std::nan(""));
  maps.col(0).setConstant(status_code("invalid_series"));  // what stays if a cell throws
  maps.col(1).setZero();
  for (const auto block : series.colwise())
    maps.col(1) += (!block.array().isNaN()).cast<double>().matrix();
  if (context.forms_blocks) maps.col(2) = dropped;
  const auto fit_cell = [&](const std::vector<double>& y, std::size_t index) -> double {
    auto row = maps.row(static_cast<Eigen::Index>(index));
    if (row[1] < settings.min_blocks)
      return row[0] = status_code(row[1] == 0 ? "no_data" : "too_few_blocks");
    const auto has_no_log = [](double value) { return value <= 0; };
    if (settings.logarithmic && std::any_of(y.begin(), y.end(), has_no_log))
      return row[0] = status_code("not_positive");
    for (std::size_t end = 0, j = 2; end < 2; ++end) {
      if (context.unchecked_ends.at(end))
        row[static_cast<Eigen::Index>(j++)] = is_far_milder(y, end, settings.minima ? -1 : 1);
    }
    const gev_model model(y, wanted.options);
    const mle_fit fit = fit_mle(model);
    if (fit.converged()) {
      const std::vector<double> values = wanted.of(fit);
      std::copy(values.begin(), values.end(), row.begin() + wanted.counts);
    }
    row[0] = status_code(fit.status());
    if (settings.has_answer()) {
      const std::vector<double> values = answer_values(model, settings);
      std::copy(values.begin(), values.end(), row.begin() + wanted.first_of_answer);
    }
    return row[0];
  };
  map_series(series.transpose(), fit_cell, {.threads = settings.threads});
  return maps;
}

}  // namespace grid
