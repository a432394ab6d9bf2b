// gevchain-study: the paper's simulation study, with the Gaussian copula as a third model.
#include <nlohmann/json.hpp>
#include <optional>

#include "common/command_line.hpp"
#include "common/format.hpp"
#include "common/output_file.hpp"
#include "common/progress_bar.hpp"
#include "study.hpp"

namespace study {
namespace {

using json = nlohmann::ordered_json;

// The mean of f over the series where it exists, with its Monte Carlo error.
template <class F>
std::pair<double, double> mean_of(const std::vector<series_result>& series, F f) {
  double n = 0;
  double sum = 0;
  double squares = 0;
  for (const series_result& r : series) {
    const auto value = static_cast<double>(f(r));
    if (std::isnan(value)) continue;
    ++n;
    sum += value;
    squares += value * value;
  }
  return {sum / n, std::sqrt(std::max(0.0, squares / n - sum * sum / (n * n)) / (n - 1))};
}

json summarize(const results& found, std::uint64_t seed) {
  json j{{"series", found[0].size()}, {"seed", seed}};
  for (std::size_t p = 0; p < processes.size(); ++p) {
    const auto& series = found.at(p);
    const char* const process = processes.at(p);
    for (std::size_t m = 0; m < models.size(); ++m) {
      const auto [share, error] =
          mean_of(series, [m](const series_result& r) { return r.intervals.at(m).covers(); });
      j["coverage"][process][models.at(m)] = share;
      j["coverage_se"][process][models.at(m)] = error;
      j["not_converged"][process][models.at(m)] =
          std::count_if(series.begin(), series.end(),
                        [m](const auto& r) { return !r.intervals.at(m).converged; });
    }
    for (std::size_t u = 0; u < thresholds.size(); ++u) {
      const std::string threshold = common::significant(thresholds.at(u));
      for (std::size_t k = 0; k < lags; ++k) {
        const auto chi = [&](const series_result& r) { return r.chi.at(u).at(k); };
        const auto [mean, error] = mean_of(series, chi);
        j["chi"][threshold][process].push_back(mean);
        j["chi_se"][threshold][process].push_back(error);
        j["chi_undefined"] = j.value("chi_undefined", 0) +
                             std::count_if(series.begin(), series.end(),
                                           [&](const auto& r) { return std::isnan(chi(r)); });
      }
    }
  }
  return j;
}

void print(const json& j) {
  const auto table_of = [](std::vector<std::string> header, const json& means, const json& errors) {
    common::table rows{std::move(header)};
    for (const char* process : processes) {
      rows.push_back({process});
      auto error = errors[process].begin();
      for (const json& mean : means[process])
        rows.back().push_back(common::fixed(mean, 3) + " (" + common::fixed(*error++, 3) + ")");
    }
    common::print_table(std::cout, rows);
  };
  std::cout << j["series"]
            << " series of 100 blocks from each process. Monte Carlo errors are in brackets.\n";
  for (const auto& [threshold, means] : j["chi"].items()) {
    std::cout << "\nMean empirical chi at the threshold " << threshold << '\n';
    table_of({"process", "lag 1", "lag 2", "lag 3", "lag 4", "lag 5"}, means,
             j["chi_se"][threshold]);
  }
  std::cout << "\nCoverage of the 90% credible interval for the next block's 0.95 quantile\n";
  table_of({"process", "Markov model", "independent model", "Gaussian model"}, j["coverage"],
           j["coverage_se"]);
}

void warn(const json& j) {
  int unsettled = 0;
  for (const json& process : j["not_converged"]) {
    for (const json& count : process) unsettled += count.get<int>();
  }
  if (unsettled > 0)
    std::cerr << "warning: " << unsettled
              << " runs did not converge; their intervals are counted as they are\n";
  if (j["chi_undefined"] > 0)
    std::cerr << "warning: " << j["chi_undefined"]
              << " values of chi do not exist, and are left out of their means\n";
}

}  // namespace
}  // namespace study

int main(int argc, char** argv) try {
  int series = 400;
  std::uint64_t seed = 1;
  int threads = 0;
  bool as_json = false;
  std::string figure;
  CLI::App app("Repeats Russell and Huang's simulation study.", "gevchain-study");
  common::complain_in_utf8(app);
  app.set_version_flag("--version", "gevchain-study " GEVCHAIN_VERSION);
  app.footer("Example:\n  gevchain-study --series 2000 --figure intervals.svg");
  common::add_option(app, "--series", series, "Series from each process [400]")
      ->check(CLI::Range(1, 1'000'000));
  common::add_option(app, "--seed", seed, "One seed gives one result at any number of threads [1]");
  common::add_option(app, "--threads", threads, "Threads [one for each core]")
      ->check(CLI::Range(0, 1024));
  app.add_flag("--json", as_json, "Print one JSON document");
  app.add_option("--figure", figure, "Write the first 20 centred intervals as SVG")
      ->option_text("FILE.svg");
  CLI11_PARSE(app, argc, argv);

  std::optional<common::output_file> output;
  if (!figure.empty()) output.emplace(figure);
  const study::results found = [&] {
    common::progress_bar bar("sampling", true);
    return study::run(series, seed, threads, std::ref(bar));
  }();
  const auto document = study::summarize(found, seed);
  if (as_json) {
    std::cout << document.dump(2) << '\n';
  } else {
    study::print(document);
  }
  study::warn(document);
  if (output) output->write(study::figure(found));
  common::finish_standard_output();
} catch (const std::exception& error) {
  std::cerr << "error: " << common::as_utf8(error.what()) << '\n';
  return 1;
}
