#include "covariates.hpp"

#include <fstream>

#include "read/covariates.hpp"
#include "read/rules.hpp"

namespace grid {
namespace {

using analyze::covariate_series;

bool have_same_months(const std::string& a, const std::string& b) {
  const gevchain::block_rule one = analyze::parse_rule(a);
  const gevchain::block_rule other = analyze::parse_rule(b);
  return one.first == other.first && one.months() == other.months();
}

bool is_netcdf(const std::string& path) {
  std::string start(4, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return analyze::is_netcdf(start);
}

covariate_series means_of(const input_settings& settings, std::vector<std::string>& notes) {
  record series(settings, false);
  if (size_of(series.first().shape()) > 1)
    series.first().data().file().fail("the covariate '" + settings.variable +
                                      "' must have one value at each time");
  for (const std::string& note : series.time().notes)
    notes.push_back(settings.variable + ": " + note);
  return {series.time().calendar, series.time().first, series.means(), true};
}

// Yearly values follow the rule only if their bounds show that they are of the same months.
covariate_series from_netcdf(const std::string& name, const std::string& path,
                             const block_settings& blocks, std::vector<std::string>& notes) {
  const source file(path, name, "");
  const std::vector<time_step> steps = file.steps();
  if (!are_yearly(steps)) return means_of({{path}, name, "", blocks}, notes);
  const bool is_alike =
      have_same_months(make_time_axis(steps, file.calendar(), {}).rule, blocks.block);
  covariate_series found = means_of({{path}, name, "", {is_alike ? blocks.block : ""}}, notes);
  found.follows_rule = is_alike;
  return found;
}

}  // namespace

std::vector<double> read_covariate(const std::string& name, const std::string& path,
                                   const input_settings& input, const time_axis& axis,
                                   std::vector<std::string>& notes) {
  const block_settings blocks{axis.rule, input.blocks.min_coverage};
  // A variable of the input has the input's own blocks.
  const covariate_series found =
      path.empty()      ? means_of({input.paths, name, input.time, input.blocks}, notes)
      : is_netcdf(path) ? from_netcdf(name, path, blocks, notes)
                        : analyze::read_covariate(path, analyze::read_bytes(path), name,
                                                  blocks.block, blocks.min_coverage, notes);
  const bool is_by_rule = found.follows_rule && !path.empty();
  if (is_by_rule && !axis.forms_blocks())
    notes.push_back(
        "'" + name + "' is taken over " +
        (axis.rule.empty() ? "calendar years; --block chooses other months" : axis.rule));
  const long offset = is_by_rule ? axis.rule_offset : 0;
  std::vector<double> values(axis.blocks + 1, std::nan(""));
  for (std::size_t t = 0; t < values.size(); ++t)
    values[t] = found.at(axis.first + static_cast<long>(t) + offset, axis.year(t) + offset);
  std::vector<std::string> lacking;
  for (std::size_t t = 0; t < axis.blocks; ++t) {
    if (!std::isfinite(values[t]) &&
        std::find(axis.block.begin(), axis.block.end(), static_cast<long>(t)) != axis.block.end())
      lacking.push_back(axis.name(t));
  }
  analyze::require_covariate(path.empty() ? input.paths.front() : path, name, lacking);
  return values;
}

}  // namespace grid
