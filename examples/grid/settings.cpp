#include "settings.hpp"

#include "common/covariate_flags.hpp"
#include "read/rules.hpp"

namespace grid {
namespace {

constexpr const char* footer =
    R"(A shape xi > 0 is heavy-tailed. With --minima the parameters describe the negated series.
A run that was killed goes on where it stopped, if it is given the same command again.

Examples:
  gevchain-grid txx.nc maps.nc --variable txx --model M4
  gevchain-grid pr_*.nc maps.nc --variable pr --block water-year
  gevchain-grid txx.nc maps.nc --variable txx --covariates gmst.csv --location gmst --compare gmst=0,1.3
  mpirun -n 64 gevchain-grid tnn.nc maps.nc --variable tnn --minima)";

template <class T>
CLI::Option* add_list(CLI::App& app, const std::string& name, std::vector<T>& target,
                      const std::string& help) {
  return common::add_option(app, name, target, help)->delimiter(',')->allow_extra_args(false);
}

void add_input(CLI::App& app, settings& s) {
  using common::add_option;
  app.add_option("FILES", s.input.paths,
                 "IN... OUT: the NetCDF files to read, and the file of maps to write")
      ->required();
  add_option(app, "--variable", s.input.variable, "The variable, such as tx or group/tx")
      ->required();
  add_option(app, "--time", s.input.time, "Its time dimension or coordinate [detected]");
  app.add_flag("--minima", s.fit.minima, "Analyse the lowest values");
  add_option(app, "--block", s.input.blocks.block,
             "year, water-year, djf, oct-mar, month ...: for daily or monthly values [year]");
  add_option(app, "--min-coverage", s.input.blocks.min_coverage,
             "A block with less becomes a gap [0.9]")
      ->check(CLI::Range(0.0, 1.0));
  add_option(app, "--interval", s.input.blocks.interval_hours,
             "The hours between values, for coverage [detected]")
      ->check(CLI::Range(0.001, 4500.0));
}

void add_model(CLI::App& app, settings& s) {
  using common::add_option;
  add_option(app, "--model", s.fit.model,
             "M2 and M4 have a trend, and M3 and M4 dependence [M4, or M3 with covariates]")
      ->transform(CLI::IsMember({"M1", "M2", "M3", "M4"}, CLI::ignore_case));
  add_option(app, "--family", s.fit.family, "The dependence [logistic]")
      ->check(CLI::IsMember({"logistic", "gaussian", "husler-reiss"}));
  add_list(app, "--location", s.fit.covariates[0], "Covariates of the location");
  add_list(app, "--scale", s.fit.covariates[1], "Covariates of the log scale");
  add_list(app, "--shape", s.fit.covariates[2], "Covariates of the shape");
  add_list(app, "--growth", s.fit.covariates[3],
           "Covariates that multiply location and scale alike, as for rain");
  app.add_option("--covariates", s.covariate_file,
                 "A table or a NetCDF file that holds them [the input]");
  add_option(app, "--min-blocks", s.fit.min_blocks, "A cell with fewer blocks gets no fit [10]")
      ->check(CLI::Range(1, 100'000));
}

void add_maps(CLI::App& app, settings& s) {
  using common::add_option;
  add_list(app, "--return-periods", s.fit.return_periods, "In blocks [10,100]")
      ->check(CLI::Range(1.001, 1e9));
  add_option(app, "--intervals", s.fit.intervals,
             "profile adds the levels' 95% intervals, and is slow [delta]")
      ->check(CLI::IsMember({"delta", "profile"}));
  add_option(app, "--fdr", s.false_discovery_rate,
             "The false discovery rate of the map of dependence [0.05]")
      ->check(CLI::Range(1e-9, 0.5));
  add_option(app, "--threads", s.fit.threads,
             "For each rank [1 under mpirun, and otherwise one for each core]")
      ->check(CLI::Range(0, 1024));
  add_option(app, "--slab-cells", s.slab_cells,
             "The cells that a rank fits at once [four million values' worth]")
      ->check(CLI::Range(1, 10'000'000));
}

void complete(settings& s) {
  if (s.input.paths.size() < 2) throw CLI::RequiredError("OUT");
  s.output = s.input.paths.back();
  s.input.paths.pop_back();
  auto& periods = s.fit.return_periods;
  std::sort(periods.begin(), periods.end());
  periods.erase(std::unique(periods.begin(), periods.end()), periods.end());
  s.input.blocks.block = analyze::lowercase(s.input.blocks.block);
  try {
    analyze::parse_rule(s.input.blocks.block);
  } catch (const analyze::input_error& error) {
    throw CLI::ValidationError(error.what());
  }

  std::vector<std::string> names;
  for (const auto& part : s.fit.covariates) names.insert(names.end(), part.begin(), part.end());
  const auto covariate_called = [&](const char* flag, const std::string& name) {
    for (const std::string& known : names) {
      if (analyze::lowercase(known) == analyze::lowercase(name)) return known;
    }
    throw CLI::ValidationError(
        flag, analyze::shown(name) + " is not a covariate: give --location " + name + " too");
  };
  for (const auto& [name, value] : s.future) covariate_called("--future", name);
  if (s.fit.compare)
    s.fit.compare->covariate = covariate_called("--compare", s.fit.compare->covariate);
  if (names.empty() && !s.covariate_file.empty())
    throw CLI::ValidationError("--covariates",
                               "name one of them with --location, --scale, --shape or --growth");
  // A trend in time would take the credit that is due to a covariate.
  if (s.fit.model.empty()) s.fit.model = names.empty() ? "M4" : "M3";
}

}  // namespace

std::optional<settings> parse_command_line(int argc, const char* const* argv, bool is_alone,
                                           bool speaks, int& status) {
  settings s;
  s.fit.threads = is_alone ? 0 : 1;
  std::vector<std::string> future;
  std::string compare;
  CLI::App app("Fits a GEV model to every cell of a grid, and writes maps of the results.",
               "gevchain-grid");
  common::complain_in_utf8(app);
  app.set_version_flag("--version", "gevchain-grid " GEVCHAIN_VERSION);
  app.footer(footer);
  add_input(app, s);
  add_model(app, s);
  add_list(app, "--future", future,
           "NAME=VALUE: a covariate in the block after the last [its own, or the last]");
  common::add_option(app, "--compare", compare,
                     "NAME=A,B: what changes between two values of a covariate");
  common::add_option(app, "--level", s.fit.level, "Compare the chance of passing this, too")
      ->needs("--compare");
  add_maps(app, s);
  try {
    app.parse(argc, argv);
    s.future = common::assignments("--future", future);
    if (!compare.empty()) s.fit.compare = common::parse_comparison(compare);
    complete(s);
  } catch (const CLI::ParseError& error) {
    if (speaks) app.exit(error);
    status = error.get_exit_code() == 0 ? 0 : 2;
    return {};
  }
  return s;
}

}  // namespace grid
