#include "settings.hpp"

#include "common/flags.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

constexpr const char* about =
    R"(Fits GEV models, with and without dependence from block to block, to annual maxima or minima.
  M1 independent    M2 independent, trend    M3 Markov chain    M4 Markov chain, trend
A shape xi > 0 is heavy-tailed. With --minima the parameters describe the negated series, and
with --log the logarithms. Quantiles and return levels are always on the data's own scale.
)";

constexpr const char* examples = R"(Examples:
  gevchain-analyze examples/data/nile_min.csv --minima --brief
  gevchain-analyze examples/data/venice.csv --report venice.html
  gevchain-analyze examples/data/simulated_rain.csv --value rain --block djf --method mle
  gevchain-analyze examples/data/venice.csv --horizon 50 --level 190 --risk 0.1 --json
  gevchain-analyze examples/data/simulated_gauges.csv --each station --table gauges.csv
  gevchain-analyze examples/data/dry_years_min.csv --minima --method mle
  gevchain-analyze examples/data/simulated_rain.csv --value rain --threshold 20 --brief)";

using common::flags;

void add_reading(flags f, read_options& r) {
  f.value("--value", r.value, "COLUMN", "The column of values, by name or number");
  f.list("--time", r.time, "COLUMN[,COLUMN]",
         "The year or date; the year, month, day, hour and minute; or none");
  common::add_block_flags(f, r, r.minima);
  f.count("--mean-over", r.mean_over, 1, 10'000, "First take running means of this many readings");
  f.count("--sum-over", r.sum_over, 1, 10'000, "Or running sums");
  f.value("--where", r.where, "COLUMN[!]=VALUE",
          "Read only the rows with this value, or without it; may be repeated")
      ->allow_extra_args(false);
  f.value("--each", r.each, "COLUMN", "Analyse each series that this column names, a row for each");
  f.flag("--each-column", r.each_column, "The same for each column of values");
  f.list("--missing", r.missing, "CODES", "Further codes for a missing value, with decimal points");
  f.value("--absent", r.absent, "VALUE",
          "The value of readings that have no row, such as 0 for rain");
  f.flag("--keep-codes", r.keep_codes, "Take -9999 and the like as values");
  f.count("--skip", r.skip, 0, max_rows, "Ignore this many lines at the top");
  f.choice("--layout", r.layout, {"rows", "list", "year-by-month", "year-day-by-month"},
           "A plain table, one list of numbers, or a column for each month [detected]");
  f.choice("--delimiter", r.delimiter, {"comma", "semicolon", "tab", "pipe", "space", "none"},
           "What separates the columns");
  f.choice("--decimal", r.decimal, {"point", "comma"}, "The decimal mark");
  f.choice("--date-order", r.date_order, {"dmy", "mdy", "ymd"}, "For dates such as 01/02/2003");
  f.count("--first-year", r.first_year, 0, 9999,
          "The earliest year, for dates with two-digit years");
}

void add_partial_records(flags f, settings& s, std::vector<std::string>& historic) {
  f.value("--censor-below", s.censor_below, "LEVEL",
          "Of a value at or below this, use only that it is so");
  f.value("--censor-above", s.censor_above, "LEVEL", "The same at or above this");
  f.value("--historic", historic, "FROM-TO:LEVEL",
          "Years without a row in this period did not pass the level; may be repeated")
      ->allow_extra_args(false);
  f.value("--resolution", s.resolution, "STEP", "The values were rounded to steps of this size");
  f.value("--threshold", s.read.threshold, "LEVEL",
          "Fit the days beyond this level, in the season of --block [models M1,M3]")
      ->excludes("--censor-below", "--censor-above", "--historic", "--resolution");
  f.value("--days-per-year", s.days_per_year, "N",
          "For its return periods [from the dates, or 365.25]")
      ->needs("--threshold");
}

void add_inference(flags f, settings& s, std::optional<std::string>& shape) {
  f.choice("--method", s.method, {"mle", "bayes", "both"},
           "Maximum likelihood, the posterior, or both [both]");
  f.choice("--priors", s.priors, {"default", "paper"},
           "The paper's suit degrees Celsius [default]");
  f.value("--shape-prior", shape, "MEAN,SD[,LOWER,UPPER]|flat",
          "A normal prior of xi, or a uniform one [0,0.3,-1,1]");
  f.count("--chains", s.chains, 1, 1000, "Chains [4]");
  f.count("--draws", s.draws, 1, max_total_draws, "Draws for each chain [5000]");
  f.count("--warmup", s.warmup, 0, 1'000'000, "Warm-up iterations for each chain [1000]");
  f.count("--thin", s.thin, 1, 10'000, "Iterations for each draw [1]");
  f.value("--seed", s.seed, "N", "One seed gives one result at any number of threads [1]");
  f.count("--threads", s.threads, 0, 1024, "Threads [one for each core]");
}

void add_results(flags f, settings& s, std::string& compare) {
  f.list("--return-periods", s.return_periods, "10,100", "Return periods, in blocks");
  f.value("--at", s.at, "YEAR", "The block of the return levels [the next]");
  f.choice("--intervals", s.intervals, {"profile", "delta", "bootstrap"},
           "The kind of 95% interval; adds the parameters' [profile]");
  f.count("--bootstrap", s.bootstrap, 0, 1'000'000,
          "Replicates for the test of dependence and for intervals");
  f.count("--horizon", s.horizon, 1, 1000, "Forecast this many blocks ahead");
  f.value("--level", s.level, "VALUE", "The chance that this is passed within the horizon");
  f.value("--compare", compare, "COLUMN=A,B", "That level's chance at two values of a covariate")
      ->needs("--level");
  f.value("--risk", s.risk, "CHANCE",
          "The level that is passed within the horizon with this chance")
      ->needs("--horizon");
  f.flag("--checks", s.checks,
         "Add residuals, L-moments, chi with its bands, and the other families and orders");
  f.flag("--brief", s.brief, "Print only what was read and the answer");
  f.flag("--json", s.json, "Print one JSON document");
  f.path("--save-draws", s.save_draws, "FILE.csv",
         "Write one model's draws, for R's posterior package");
  f.path("--table", s.table, "FILE.csv", "Write the row of each series");
  f.path("--report", s.report, "FILE.html", "Write a self-contained report");
}

historic_period parse_period(const std::string& word) {
  const std::size_t dash = word.find('-', 1);
  const std::size_t colon = word.find(':', dash);
  if (colon != std::string::npos) {
    const auto part = [&](std::size_t from, std::size_t to) {
      return parse_number(word.substr(from, to - from), '.').value_or(std::nan(""));
    };
    const double first = part(0, dash);
    const double last = part(dash + 1, colon);
    const double level = part(colon + 1, word.size());
    if (first == std::floor(first) && last == std::floor(last) && -1e9 < first && first <= last &&
        last < 1e9 && !std::isnan(level))
      return {static_cast<long>(first), static_cast<long>(last), level};
  }
  throw CLI::ValidationError("--historic",
                             shown(word) + " is not FROM-TO:LEVEL, such as 1850-1930:1500");
}

shape_prior parse_shape_prior(const std::string& word) {
  if (lowercase(word) == "flat") return {};
  const auto refusal = [&](const std::string& why) {
    return CLI::ValidationError("--shape-prior", shown(word) + why);
  };
  std::vector<double> numbers;
  for (const std::string& cell : CLI::detail::split(word, ','))
    numbers.push_back(parse_number(CLI::detail::trim_copy(cell), '.').value_or(std::nan("")));
  if ((numbers.size() != 2 && numbers.size() != 4) || word.ends_with(',') ||
      !std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); }))
    throw refusal(" is not MEAN,SD or MEAN,SD,LOWER,UPPER, such as 0.1,0.15, and not flat");
  shape_prior p{numbers[0], numbers[1]};
  if (numbers.size() == 4) p = {p.mean, p.sd, numbers[2], numbers[3]};
  if (!(p.sd > 0)) throw refusal(" needs a positive SD; to hold the shape, give --fix xi=VALUE");
  if (!(p.upper > std::max(p.lower, -1.0))) throw refusal(" needs an UPPER above LOWER and -1");
  if (numbers.size() == 2 && !(std::abs(p.mean) < 1))
    throw refusal(" has its MEAN outside the usual bounds, -1 and 1: give LOWER and UPPER too");
  return p;
}

void complete(settings& s) {
  const auto require = [](bool holds, const char* flag, const char* text) {
    if (!holds) throw CLI::ValidationError(flag, text);
  };
  std::sort(s.models.begin(), s.models.end());
  s.models.erase(std::unique(s.models.begin(), s.models.end()), s.models.end());
  s.averages_models = !s.models.empty();
  s.read.covariates = s.covariates.all();
  std::erase(s.read.covariates, time_covariate);
  common::check_logarithmic(s.logarithmic, s.covariates);
  require(!s.logarithmic || !s.read.threshold, "--threshold",
          "it is not offered with --log: leave out one of the two");
  require(!s.logarithmic || s.level.value_or(1) > 0, "--level", "with --log it must be positive");
  require(!s.logarithmic || s.censor_below.value_or(1) > 0, "--censor-below",
          "with --log it must be positive, such as the least value that can be measured");
  common::check_covariate_file(s.read.covariate_file, s.covariates);
  for (const double period : s.return_periods)
    require(period > 1 && period <= 1e12, "--return-periods",
            "each must be above 1 and at most 1e12");
  require(static_cast<long>(s.chains) * s.draws <= max_total_draws, "--draws",
          "the limit is 20,000,000 over all chains");
  require(static_cast<long>(s.chains) * s.draws * s.thin <= 50 * max_total_draws, "--thin",
          "the limit is 1,000,000,000 iterations over all chains");
  require(s.read.mean_over == 1 || s.read.sum_over == 1, "--sum-over", "it excludes --mean-over");
  require(!s.level || s.horizon > 0 || s.compare, "--level", "it requires --horizon or --compare");
  // A trend in time would take the credit that is due to the covariate, and in daily values it is
  // slow.
  if ((s.compare || s.read.threshold) && s.models.empty()) s.models = {"M1", "M3"};
  require(!s.risk || (*s.risk > 0 && *s.risk < 1), "--risk", "it must lie between 0 and 1");
  const char* const each = s.read.each_column ? "--each-column" : "--each";
  require(!s.read.each_column || s.read.value.empty(), each,
          "it reads every column: leave out --value");
  require(!s.has_many_series() || (s.report.empty() && s.save_draws.empty()), each,
          "--report and --save-draws take one series: choose it with --where or --value instead");
  require(!s.shows_only_rows() || (s.horizon == 0 && !s.compare && !s.checks), each,
          "a row has no room for --horizon, --compare or --checks: add --json");
  require(s.save_draws.empty() || s.models.size() == 1, "--save-draws",
          "it takes one model: give, say, --models M4");
  require(s.save_draws.empty() || s.method != "mle", "--save-draws",
          "there are no draws with --method mle");
  require(!s.shape_belief || s.method != "mle", "--shape-prior",
          "there is no prior with --method mle");
  require(!s.shape_belief || !s.fixed.contains("xi"), "--shape-prior", "--fix holds xi");
  require(s.order == 1 || s.gaps == "restart", "--gaps exact", "it is not offered at --order 2");
  require(s.censor_below.value_or(-HUGE_VAL) < s.censor_above.value_or(HUGE_VAL), "--censor-below",
          "it must be less than --censor-above");
  require(s.resolution.value_or(1) > 0, "--resolution", "it must be positive");
  require(s.days_per_year.value_or(1) > 0, "--days-per-year", "it must be positive");
  require(!s.read.threshold || (s.order == 1 && s.gaps == "restart"), "--threshold",
          "it is not offered with --order 2 or --gaps exact");
  require(!s.read.threshold || !s.level ||
              (s.read.minima ? *s.level <= *s.read.threshold : *s.level >= *s.read.threshold),
          "--level", "it must lie at or beyond --threshold");
  require(s.read.covariate_file != "-" || s.path != "-", "--covariates",
          "standard input holds the series");
  std::vector<historic_period>& periods = s.read.historic;
  for (const historic_period& period : periods) {
    require(!s.logarithmic || period.level > 0, "--historic",
            "with --log its level must be positive");
  }
  std::sort(periods.begin(), periods.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t k = 1; k < periods.size(); ++k)
    require(periods[k - 1].last < periods[k].first, "--historic", "two periods overlap");
  require(s.intervals != "bootstrap" || s.bootstrap.value_or(20) >= 20, "--bootstrap",
          "intervals need at least 20 replicates");
  s.file = common::as_utf8(s.path);
  s.checks = (s.checks && (s.json || !s.brief)) || !s.report.empty();
}

}  // namespace

std::optional<settings> parse_command_line(int argc, const char* const* argv, int& status) {
  settings s;
  std::vector<std::string> fixed;
  std::vector<std::string> future;
  std::vector<std::string> historic;
  std::string compare;
  std::optional<std::string> shape;
  CLI::App app(about, "gevchain-analyze");
  common::complain_in_utf8(app);
  app.footer(examples);
  app.set_version_flag("--version", "gevchain-analyze " GEVCHAIN_VERSION);
  app.add_option("FILE", s.path, "A table of years or dates and values; - for standard input")
      ->required()
      ->option_text(" ");
  add_reading({app, "Reading"}, s.read);

  flags f(app, "Models");
  f.list("--models", s.models, "M1,M2,M3,M4", "Fit these, and average over just these")
      ->transform(CLI::IsMember({"M1", "M2", "M3", "M4"}, CLI::ignore_case));
  common::add_model_flags(f, s.family, s.logarithmic, s.covariates, s.read.covariate_file, future);
  f.value("--order", s.order, "1|2", "The order of the chain of M3 and M4 [1]")
      ->check(CLI::Range(1, 2));
  f.list("--fix", fixed, "NAME=VALUE", "Hold parameters: xi=0 is Gumbel");
  f.choice("--gaps", s.gaps, {"restart", "exact"},
           "Restart the chain, or integrate missing blocks out [restart]");
  add_partial_records({app, "Censoring and thresholds"}, s, historic);
  add_inference({app, "Inference"}, s, shape);
  add_results({app, "Results"}, s, compare);

  try {
    app.parse(argc, argv);
    s.fixed = common::assignments("--fix", fixed);
    s.future = common::assignments("--future", future);
    if (!compare.empty()) s.compare = common::parse_comparison(compare);
    if (shape) s.shape_belief = parse_shape_prior(*shape);
    for (const std::string& word : historic) s.read.historic.push_back(parse_period(word));
    complete(s);
  } catch (const CLI::ParseError& error) {
    status = app.exit(error) == 0 ? 0 : 2;
    return {};
  }
  return s;
}

}  // namespace analyze
