#include "context.hpp"

#include "common/families.hpp"
#include "read/text.hpp"

namespace analyze {

context::context(const input& series, const settings& chosen)
    : data(series),
      s(chosen),
      warnings(series.warnings),
      blocks(known_blocks(series, chosen)),
      limits(limits_of(series, chosen)),
      covariate_names(chosen.covariates) {
  auto spelled = data.covariate_names.begin();
  for (std::vector<std::string>& part : covariate_names) {
    for (std::string& name : part) name = *spelled++;
  }
  const Eigen::Index n = std::ssize(data.values);
  level_block_ = n;
  if (s.at) {
    // Of blocks shorter than a year, --at means the year's last.
    level_block_ =
        data.calendar.last_of(std::clamp(*s.at, -(1L << 50), 1L << 50)) - data.first_time;
    const long reach = data.calendar.is_daily() ? 200'000 : 10'000;
    if (level_block_ < 0 || level_block_ > n + reach) {
      throw input_error("--at " + std::to_string(*s.at) +
                        " must lie from the series' first block, " +
                        data.calendar.name(data.first_time) + ", to " +
                        std::to_string(reach / 1000) + ",000 after its last");
    }
  }
  for (const auto& given : s.future) {
    const auto matches = [&](const std::string& name) { return lowercase(name) == given.first; };
    if (std::none_of(data.covariate_names.begin(), data.covariate_names.end(), matches))
      throw input_error("--future names " + shown(given.first) + ", which is not a covariate");
  }

  covariates_.setConstant(std::max(n + std::max(s.horizon, 30), level_block_ + 1),
                          std::ssize(data.covariates), std::nan(""));
  for (Eigen::Index j = 0; j < covariates_.cols(); ++j) {
    const std::string& name = data.covariate_names[j];
    const std::vector<double>& x = data.covariates[j];
    const auto given = s.future.find(lowercase(name));
    const bool follows_time = is_time(name);
    // A table of covariates may well run on for decades, and then the flag says what is wanted.
    const bool overrules = given != s.future.end() &&
                           std::count(data.joined_names.begin(), data.joined_names.end(), name) > 0;
    if (given != s.future.end() && !overrules && n < std::ssize(x) && !std::isnan(x[n]))
      say_once(notes, "--future", "it serves only where the rows after the series give no value");
    for (Eigen::Index t = 0; t < covariates_.rows(); ++t) {
      double& value = covariates_(t, j);
      if (t < (overrules ? n : std::ssize(x))) value = x[t];
      if (follows_time) value = static_cast<double>(time_of(t));
      if (t >= n && std::isnan(value) && given != s.future.end()) value = given->second;
    }
  }
  const auto is_known = [&](Eigen::Index t) {
    return covariates_.cols() == 0 || !covariates_.row(t).hasNaN();
  };
  while (n + future_blocks_ < covariates_.rows() && is_known(n + future_blocks_)) ++future_blocks_;

  const auto asks = [&](Eigen::Index t) {
    return "the covariates of " + data.calendar.name(time_of(t)) +
           " are needed: give --future COLUMN=VALUE, or add rows that hold them and no value";
  };
  if (future_blocks_ < s.horizon) throw input_error("for --horizon, " + asks(n + future_blocks_));
  if (s.at && !is_known(level_block_)) throw input_error("for --at, " + asks(level_block_));
  if (future_blocks_ == 0) {
    if (!s.read.threshold) warnings.push_back("for the next block's quantile, " + asks(n));
    if (!s.at) level_block_ = n - 1;
  }
  if (s.horizon > 0 && data.days_per_year < 365)
    throw input_error(
        "--horizon counts days that are all alike, so it is not offered for a season or for "
        "weekdays");
  if (s.level && limited(*s.level) != *s.level)
    warnings.push_back("--level lies beyond the limit " + common::significant(limited(*s.level)) +
                       ", where the series says nothing, so its chance is extrapolated");
  if (s.compare) check_comparison(*s.compare);
}

void say_once(notices& said, const std::string& subject, const std::string& text) {
  const std::string ending = ": " + text;
  const auto same = std::find_if(said.begin(), said.end(),
                                 [&](const std::string& each) { return each.ends_with(ending); });
  if (same == said.end()) return said.push_back(subject + ending);
  same->insert(same->size() - ending.size(), ", " + subject);
}

void context::check_comparison(const comparison& asked) {
  std::string far;
  for (Eigen::Index j = 0; j < covariates_.cols(); ++j) {
    const std::string& name = data.covariate_names[j];
    if (lowercase(name) == lowercase(asked.covariate)) {
      compared_ = name;
      far = common::extrapolation_warning(asked,
                                          std::span(data.covariates[j]).first(data.values.size()));
    } else if (std::isnan(covariates_(std::ssize(data.values), j))) {
      throw input_error("--compare needs a value of " + shown(name) + " too: give --future " +
                        name + "=VALUE");
    }
  }
  if (compared_.empty()) {
    throw input_error("--compare names " + shown(asked.covariate) +
                      ", which is not a covariate: give --location " + asked.covariate +
                      " or --growth " + asked.covariate + " too");
  }
  if (!far.empty()) warnings.push_back(far);
}

bool context::is_time(const std::string& covariate) const {
  return covariate == time_covariate ||
         (data.blocking.empty() && data.time_columns == std::vector{covariate});
}

bool context::has_time(const std::vector<std::string>& covariates) const {
  return std::any_of(covariates.begin(), covariates.end(),
                     [this](const std::string& name) { return is_time(name); });
}

std::string context::block_name(Eigen::Index t) const {
  return (data.time_columns.empty() ? "block " : "") + data.calendar.name(time_of(t));
}

gevchain::model_options context::options(const std::string& model, const std::string& family,
                                         int order) const {
  gevchain::model_options o = common::named_model(model, family, order, s.read.minima);
  common::set_covariates(o, covariate_names, [&](const std::string& name) {
    const auto& all = data.covariate_names;
    return covariates_.col(std::find(all.begin(), all.end(), name) - all.begin());
  });
  if (s.gaps == "exact" && order == 1) o.gaps = gevchain::gap_rule::exact;
  o.logarithmic = s.logarithmic;
  o.origins = s.origins;
  o.threshold = s.read.threshold;
  o.days_per_year = s.days_per_year.value_or(data.days_per_year);
  if (s.fixed.empty()) return o;
  // Each model holds those of the parameters that it has.
  const gevchain::gev_model free(blocks, o);
  for (const std::string& name : free.names()) {
    if (const auto held = s.fixed.find(lowercase(name)); held != s.fixed.end())
      o.fixed[name] = held->second;
  }
  return o;
}

Eigen::Index context::drawn_horizon() const {
  if (s.read.threshold) return s.horizon;
  const Eigen::Index usual = std::clamp<Eigen::Index>(std::ssize(data.values) / 6, 5, 30);
  return std::min(future_blocks_, s.horizon > 0 ? s.horizon : usual);
}

json step_json(const context& c, Eigen::Index ahead, const std::function<double(double)>& level) {
  json step{{"time", c.time_of(std::ssize(c.data.values) + ahead - 1)}};
  for (const int percent : {5, 25, 50, 75, 95}) {
    step[std::string("q").append(std::to_string(percent))] =
        c.limited(level((c.s.read.minima ? 100 - percent : percent) / 100.0));
  }
  return step;
}

json interval_json(const gevchain::interval& range) {
  json j{{"estimate", range.estimate}, {"lower", range.lower}, {"upper", range.upper}};
  if (!range.note.empty()) j["note"] = range.note;
  return j;
}

}  // namespace analyze
