#include "covariates.hpp"

#include <fstream>

#include "common/format.hpp"
#include "read/input.hpp"
#include "read/rules.hpp"

namespace grid {
namespace {

// A value for each of some consecutive blocks.
struct block_means {
  analyze::block_calendar calendar;
  long first;
  std::vector<double> values;
  bool follows_rule;  // whether the blocks are those of the input's rule, and are named by it
};

bool have_same_months(const std::string& a, const std::string& b) {
  const gevchain::block_rule one = analyze::parse_rule(a);
  const gevchain::block_rule other = analyze::parse_rule(b);
  return one.first == other.first && one.months() == other.months();
}

bool is_netcdf(const std::string& path) {
  std::string start(4, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return (start.starts_with("CDF") && start[3] < ' ') || start.ends_with("HDF");
}

block_means means_of(const input_settings& settings, std::vector<std::string>& notes) {
  record series(settings, false);
  if (size_of(series.first().shape()) > 1)
    series.first().data().file().fail("the covariate '" + settings.variable +
                                      "' must have one value at each time");
  for (const std::string& note : series.time().notes)
    notes.push_back(settings.variable + ": " + note);
  return {series.time().calendar, series.time().first, series.means(), true};
}

// Yearly values follow the rule only if their bounds show that they are of the same months.
block_means from_netcdf(const std::string& name, const std::string& path,
                        const block_settings& blocks, std::vector<std::string>& notes) {
  const source file(path, name, "");
  const std::vector<time_step> steps = file.steps();
  if (!are_yearly(steps)) return means_of({{path}, name, "", blocks}, notes);
  const bool is_alike =
      have_same_months(make_time_axis(steps, file.calendar(), {}).rule, blocks.block);
  block_means found = means_of({{path}, name, "", {is_alike ? blocks.block : ""}}, notes);
  found.follows_rule = is_alike;
  return found;
}

block_means from_table(const std::string& name, const std::string& path,
                       const block_settings& blocks, std::vector<std::string>& notes) try {
  const std::string bytes = analyze::read_bytes(path);
  analyze::read_options options{.value = name, .covariates = {name}, .min_coverage = 0};
  analyze::input table = analyze::read_input(bytes, options);
  if (table.time_columns.empty())
    throw analyze::input_error("a covariate needs a column of years or dates");
  const bool are_means =
      !table.blocking.empty() && table.blocking.find("yearly") == std::string::npos;
  if (are_means) {
    options.block = blocks.block;
    options.min_coverage = blocks.min_coverage;
    table = analyze::read_input(bytes, options);
  }
  for (const std::string& note : table.notes)
    notes.push_back(std::string(path).append(": ").append(note));
  std::vector<double>& means = table.covariates[0];
  means.resize(table.values.size());
  for (std::size_t t = 0; t < means.size(); ++t) means[t] += 0 * table.values[t];  // dropped blocks
  return {table.calendar, table.first_time, means, are_means};
} catch (const analyze::input_error& error) {
  throw std::runtime_error(path + ": " + error.what());
}

}  // namespace

std::vector<double> read_covariate(const std::string& name, const std::string& path,
                                   const input_settings& input, const time_axis& axis,
                                   std::vector<std::string>& notes) {
  const block_settings blocks{axis.rule, input.blocks.min_coverage};
  // A variable of the input has the input's own blocks.
  const block_means found = path.empty()
                                ? means_of({input.paths, name, input.time, input.blocks}, notes)
                            : is_netcdf(path) ? from_netcdf(name, path, blocks, notes)
                                              : from_table(name, path, blocks, notes);
  const bool is_by_rule = found.follows_rule && !path.empty();
  if (is_by_rule && !axis.forms_blocks())
    notes.push_back(
        "'" + name + "' is taken over " +
        (axis.rule.empty() ? "calendar years; --block chooses other months" : axis.rule));
  const long offset = is_by_rule ? axis.rule_offset : 0;
  std::vector<double> values(axis.blocks + 1, std::nan(""));
  for (std::size_t t = 0; t < values.size(); ++t) {
    const long time =
        found.calendar.per_year == 1 ? axis.year(t) : axis.first + static_cast<long>(t);
    if (const long k = time + offset - found.first; k >= 0 && k < std::ssize(found.values))
      values[t] = found.values[k];
  }
  std::vector<std::string> lacking;
  for (std::size_t t = 0; t < axis.blocks; ++t) {
    if (!std::isfinite(values[t]) &&
        std::find(axis.block.begin(), axis.block.end(), static_cast<long>(t)) != axis.block.end())
      lacking.push_back(axis.name(t));
  }
  if (!lacking.empty())
    throw std::runtime_error("the covariate '" + name + "' has no value for " +
                             common::some_of(lacking));
  return values;
}

}  // namespace grid
