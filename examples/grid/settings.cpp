#include "settings.hpp"

#include "common/flags.hpp"
#include "read/rules.hpp"

namespace grid {
namespace {

constexpr const char* footer =
    R"(A shape xi > 0 is heavy-tailed. With --minima the parameters describe the negated series,
and with --log the logarithms.
A run that was killed goes on where it stopped, if it is given the same command again.

Examples:
  gevchain-grid txx.nc maps.nc --variable txx --model M4
  gevchain-grid txx.nc maps.nc --variable txx --method bayes --draws 750
  gevchain-grid pr_*.nc maps.nc --variable pr --block water-year
  gevchain-grid txx.nc maps.nc --variable txx --covariates gmst.csv --location gmst --compare gmst=0,1.3
  mpirun -n 64 gevchain-grid tnn.nc maps.nc --variable tnn --minima)";

using common::flags;

void add_input(flags f, settings& s) {
  f.value("--variable", s.input.variable, "NAME", "The variable, such as tx or group/tx")
      ->required();
  f.value("--time", s.input.time, "NAME", "Its time dimension or coordinate [detected]");
  common::add_block_flags(f, s.input.blocks, s.fit.minima);
}

void add_model(flags f, settings& s, std::vector<std::string>& future) {
  f.choice("--model", s.fit.model, {"M1", "M2", "M3", "M4"},
           "M2 and M4 have a trend, and M3 and M4 dependence [M4, or M3 with covariates]");
  common::add_model_flags(f, s.fit.family, s.fit.logarithmic, s.fit.covariates, s.covariate_file,
                          future);
  f.choice("--method", s.fit.method, {"mle", "bayes"},
           "bayes adds the maps of the recommended average over all models [mle]");
  f.count("--draws", s.fit.draws, 250, 1'000'000,
          "With bayes, the draws for each of 4 chains [5000]");
  f.value("--seed", s.fit.seed, "N", "With bayes, the seed of every cell [1]");
  f.count("--min-blocks", s.fit.min_blocks, 1, 100'000,
          "A cell with fewer blocks gets no fit [10]");
}

void add_maps(flags f, settings& s, std::string& compare) {
  f.list("--return-periods", s.fit.return_periods, "10,100", "Return periods, in blocks")
      ->check(CLI::Range(1.001, 1e9));
  f.choice("--intervals", s.fit.intervals, {"delta", "profile"},
           "profile adds the levels' 95% intervals, and is slow [delta]");
  f.value("--compare", compare, "NAME=A,B", "What changes between two values of a covariate");
  f.value("--level", s.fit.level, "VALUE", "Compare the chance of passing this, too")
      ->needs("--compare");
  f.value("--fdr", s.false_discovery_rate, "RATE",
          "The false discovery rate of the map of dependence [0.05]")
      ->check(CLI::Range(1e-9, 0.5));
  f.count("--threads", s.fit.threads, 0, 1024,
          "For each rank [1 under mpirun, and otherwise one for each core]");
  f.count("--slab-cells", s.slab_cells, 1, 10'000'000,
          "The cells that a rank fits at once [four million values' worth]");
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

  const std::vector<std::string> names = s.fit.covariates.all();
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
  common::check_logarithmic(s.fit.logarithmic, s.fit.covariates);
  if (s.fit.logarithmic && s.fit.level && !(*s.fit.level > 0))
    throw CLI::ValidationError("--level", "with --log it must be positive");
  common::check_covariate_file(s.covariate_file, s.fit.covariates);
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
  app.add_option("FILES", s.input.paths,
                 "IN... OUT: the NetCDF files to read, and the file of maps to write")
      ->required();
  add_input({app, "Reading"}, s);
  add_model({app, "Models"}, s, future);
  add_maps({app, "Maps"}, s, compare);
  try {
    app.parse(argc, argv);
    s.future = common::assignments("--future", future);
    if (!compare.empty()) s.fit.compare = common::parse_comparison(compare);
    for (const char* flag : {"--draws", "--seed"}) {
      if (app.count(flag) > 0 && !s.fit.has_answer())
        throw CLI::ValidationError(flag, "it needs --method bayes");
    }
    complete(s);
  } catch (const CLI::ParseError& error) {
    if (speaks) app.exit(error);
    status = error.get_exit_code() == 0 ? 0 : 2;
    return {};
  }
  return s;
}

}  // namespace grid
