#include "answer.hpp"

#include <gevchain/bayes.hpp>

#include "common/format.hpp"
#include "common/generator.hpp"

namespace grid {
namespace {

void add_level_fields(const std::string& name, const std::string& what, const std::string& units,
                      std::vector<field>& fields) {
  fields.insert(fields.end(),
                {{name, "posterior median of the " + what + ", averaged over the models", units},
                 {name + "_lower", "lower end of the 95% credible interval of " + name, units},
                 {name + "_upper", "upper end of the 95% credible interval of " + name, units},
                 {name + "_predictive", what + ", with the parameters integrated out", units}});
}

double finding_mask(const std::vector<gevchain::finding>& findings) {
  const auto& codes = gevchain::finding_codes;
  double mask = 0;
  for (const gevchain::finding& f : findings)
    mask += std::exp2(std::find(codes.begin(), codes.end(), f.code) - codes.begin());
  return mask;
}

}  // namespace

std::vector<field> answer_fields(const fit_settings& settings, const fit_context& context) {
  const std::string next = " in the " + context.block_unit + " after last_year";
  std::vector<field> fields;
  for (const double period : settings.return_periods) {
    const std::string key = common::significant(period);
    const std::string what = std::string(key)
                                 .append("-")
                                 .append(context.block_unit)
                                 .append(" return level")
                                 .append(next);
    add_level_fields("answer_return_level_" + key, what, context.units, fields);
  }
  add_level_fields("answer_next_quantile",
                   "level passed with chance 0.05" + next + ", given the series", context.units,
                   fields);
  fields.insert(fields.end(),
                {{"probability_of_dependence", "posterior probability of dependence", "1"},
                 {"probability_of_trend", "posterior probability of a trend in time", "1"},
                 {answer_converged_name, "whether the runs behind the average converged", "", true},
                 {findings_name, "reasons not to trust the average", "", true}});
  return fields;
}

std::vector<double> answer_values(const gevchain::gev_model& model, const fit_settings& settings) {
  namespace quantities = gevchain::quantities;
  // Every cell has the same seed, so no result depends on where or when its cell is fitted.
  auto rng = common::generator(settings.seed, "answer");
  const gevchain::dependence_average answer =
      average_models(model, rng, {.sampler = {.draws = settings.draws, .threads = 1}});
  std::vector<double> values;
  gevchain::finding_options stated;
  const auto add_level = [&](const gevchain::quantity& q, double predictive) {
    const gevchain::interval range = credible_interval(answer, q);
    values.insert(values.end(), {range.estimate, range.lower, range.upper, predictive});
    stated.levels.insert(stated.levels.end(), {range.estimate, predictive});
  };
  for (const double period : settings.return_periods)
    add_level(quantities::return_level(period), answer.predictive_return_level(period));
  add_level(quantities::next_quantile(), answer.predictive_quantile());
  values.insert(values.end(),
                {answer.probability_of_dependence(), answer.probability_of_trend(),
                 answer.converged() ? 1.0 : 0.0, finding_mask(answer.findings(stated))});
  return values;
}

}  // namespace grid
