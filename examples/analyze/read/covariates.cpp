#include "covariates.hpp"

#include "common/format.hpp"
#include "layout.hpp"
#include "text.hpp"

namespace analyze {
namespace {

// The flags that an error recommends act on the series alone, so its cure is replaced.
std::string without_flags(const std::string& error) {
  const std::size_t flag = error.find(" --");
  if (flag == std::string::npos) return error;
  return error.substr(0, error.rfind(": ", flag)) +
         ": no flag acts on a table of covariates, so edit it to hold one row for each time";
}

// The values at each block of a series, and at as many later ones as the covariate reaches.
std::vector<double> joined_to(const input& data, const covariate_series& x,
                              const std::string& path) {
  const block_calendar& calendar = data.calendar;
  std::vector<double> values;
  std::vector<std::string> lacking;
  for (long t = 0; t < max_blocks; ++t) {
    const long time = data.first_time + t;
    const long month = calendar.month_of(time);
    const bool by_month = calendar.is_daily() && x.calendar.per_year == 12;
    values.push_back(x.at(by_month ? month : time, calendar.per_year == 1 ? time : month / 12));
    if (t >= std::ssize(data.bounds)) {
      if (x.calendar.in_years(static_cast<double>(x.first + std::ssize(x.values))) + 1 <
          calendar.in_years(static_cast<double>(time)))
        break;
    } else if (std::isnan(values.back()) && !data.bounds[t].is_gap()) {
      lacking.push_back(calendar.name(time));
    }
  }
  require_covariate(path, x.name, lacking);
  return values;
}

}  // namespace

covariate_series read_covariate(const std::string& path, const std::string& bytes,
                                const std::string& name, const std::string& rule,
                                double min_coverage, notices& notes, bool by_day) try {
  read_options options{.value = name, .covariates = {name}, .min_coverage = 0};
  input table = read_input(bytes, options);
  if (table.time_columns.empty()) throw input_error("a covariate needs a column of years or dates");
  const bool are_means =
      !table.blocking.empty() && table.blocking.find("yearly") == std::string::npos;
  if (are_means) {
    const bool is_monthly = table.blocking.find("monthly") != std::string::npos;
    options.block = !by_day ? rule : is_monthly ? "month" : "";
    if (by_day && !is_monthly) options.threshold = -HUGE_VAL;  // which makes each day a block
    options.min_coverage = min_coverage;
    table = read_input(bytes, options);
  }
  for (const std::string& note : table.notes) {
    std::string text = std::string(path).append(": ").append(note);
    if (std::count(notes.begin(), notes.end(), text) == 0) notes.push_back(std::move(text));
  }
  std::vector<double>& means = table.covariates[0];
  means.resize(table.values.size());
  for (std::size_t t = 0; t < means.size(); ++t) means[t] += 0 * table.values[t];  // dropped blocks
  return {table.calendar, table.first_time,   means,
          are_means,      table.value_column, table.covariate_numbers.begin()->first};
} catch (const unknown_column& error) {
  const std::string text = error.what();  // it speaks of the flag that would name the column
  throw unknown_column(path + ": a covariate's flag" + text.substr(text.find(" names ")));
} catch (const input_error& error) {
  throw std::runtime_error(path + ": " + without_flags(error.what()));
}

void require_covariate(const std::string& path, const std::string& name,
                       const std::vector<std::string>& lacking) {
  if (lacking.empty()) return;
  throw std::runtime_error(path + ": the covariate " + shown(name) + " has no value for " +
                           common::some_of(lacking) +
                           ", as rows are absent, marked as missing, or fewer than "
                           "--min-coverage asks for: fill them in, or shorten the series");
}

covariate_file::covariate_file(const read_options& options)
    : options_(options), is_joined_(options.covariates.size()) {
  const std::string& path = options.covariate_file;
  if (path.empty()) return;
  bytes_ = read_bytes(path);
  std::string absence = "--covariates is of no use, as the series has the time itself";
  for (std::size_t k = 0; k < is_joined_.size(); ++k) {
    if (role_of(options.covariates[k]) != time_role::none) continue;
    try {
      notices unused;
      read_covariate(path, bytes_, options.covariates[k], "", 0, unused);
      is_joined_[k] = true;
    } catch (const unknown_column& error) {
      absence = error.what();
    }
  }
  if (std::count(is_joined_.begin(), is_joined_.end(), true) == 0)
    throw std::runtime_error(absence);
}

read_options covariate_file::own_options() const {
  read_options own = options_;
  own.covariates.clear();
  for (std::size_t k = 0; k < is_joined_.size(); ++k) {
    if (!is_joined_[k]) own.covariates.push_back(options_.covariates[k]);
  }
  return own;
}

input covariate_file::join(input data) const {
  const std::string& path = options_.covariate_file;
  if (!path.empty() && data.time_columns.empty())
    throw input_error("--covariates joins by year, so the series needs a column of years or dates");
  for (long k = 0; k < std::ssize(is_joined_); ++k) {
    if (!is_joined_[k]) continue;
    const covariate_series x =
        read_covariate(path, bytes_, options_.covariates[k], data.rule, options_.min_coverage,
                       data.notes, data.calendar.is_daily());
    if (x.follows_rule && data.blocking.empty())
      data.notes.push_back(shown(x.name) + " is averaged over calendar years");
    data.covariates.insert(data.covariates.begin() + k, joined_to(data, x, path));
    data.covariate_names.insert(data.covariate_names.begin() + k, x.name);
    data.covariate_numbers[x.number] = x.name;
    data.joined_names.push_back(x.name);
  }
  return data;
}

}  // namespace analyze
