// gevchain-study: the paper's simulation study, with further processes and models.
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

// Adds the coverage, width and score of one kind of interval, by process and model.
void add_intervals(json& j, const process_result& found, centred_interval model_result::*kind) {
  for (std::size_t m = 0; m < models.size(); ++m) {
    const auto add = [&](const std::string& key, auto measure) {
      const auto [mean, error] = mean_of(found.series, [&](const series_result& r) {
        return std::invoke(measure, r.fits.at(m).*kind);
      });
      j[key][found.process.key][models.at(m).key] = mean;
      j[key + "_se"][found.process.key][models.at(m).key] = error;
    };
    add("coverage", &centred_interval::covers);
    add("width", &centred_interval::width);
    add("score", &centred_interval::score);
  }
}

json summarize(const results& found, const settings& s) {
  json j{{"series", s.series}, {"blocks", s.blocks}, {"seed", s.seed}};
  for (const process_result& result : found) {
    const auto& series = result.series;
    const char* const process = result.process.key;
    add_intervals(j, result, &model_result::next_quantile);
    add_intervals(j["return_level"], result, &model_result::return_level);
    for (std::size_t m = 0; m < models.size(); ++m) {
      j["not_converged"][process][models.at(m).key] = std::count_if(
          series.begin(), series.end(), [m](const auto& r) { return !r.fits.at(m).converged; });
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
    for (const auto& [process, row] : means.items()) {
      rows.push_back({process});
      auto error = errors[process].begin();
      for (const json& mean : row)
        rows.back().push_back(common::fixed(mean, 3) + " (" + common::fixed(*error++, 3) + ")");
    }
    common::print_table(std::cout, rows);
  };
  std::cout << j["series"] << " series of " << j["blocks"]
            << " blocks from each process. Monte Carlo errors are in brackets.\n";
  for (const auto& [threshold, means] : j["chi"].items()) {
    std::cout << "\nMean empirical chi at the threshold " << threshold << '\n';
    table_of({"process", "lag 1", "lag 2", "lag 3", "lag 4", "lag 5"}, means,
             j["chi_se"][threshold]);
  }
  std::vector<std::string> header{"process"};
  for (const label& model : models) header.emplace_back(model.title);
  const auto print_intervals = [&](const json& part, const char* subject) {
    for (const auto& [key, title] :
         {std::pair{"coverage", "Coverage"}, {"width", "Mean width"}, {"score", "Mean score"}}) {
      std::cout << '\n' << title << " of the 90% credible interval for the " << subject << '\n';
      table_of(header, part[key], part[key + std::string("_se")]);
    }
  };
  print_intervals(j["return_level"], "100-block level");
  print_intervals(j, "next block's 0.95 quantile");
  std::cout << "\nThe score is the width plus 20 times any miss, so lower is better.\n";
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
  study::settings s;
  bool as_json = false;
  std::string figure;
  CLI::App app("Repeats Russell and Huang's simulation study.", "gevchain-study");
  common::complain_in_utf8(app);
  app.set_version_flag("--version", "gevchain-study " GEVCHAIN_VERSION);
  app.footer("Example:\n  gevchain-study --series 2000 --figure intervals.svg");
  common::add_option(app, "--series", s.series, "Series from each process [400]")
      ->check(CLI::Range(1, 1'000'000));
  common::add_option(app, "--blocks", s.blocks, "Blocks in each series [100]")
      ->check(CLI::Range(10, 100'000));
  std::vector<std::string> known;
  known.reserve(study::processes.size());
  for (const study::label& process : study::processes) known.emplace_back(process.key);
  common::add_option(app, "--processes", s.processes, "Processes to simulate [the first four]")
      ->delimiter(',')
      ->check(CLI::IsMember(known));
  common::add_option(app, "--seed", s.seed,
                     "One seed gives one result at any number of threads [1]");
  common::add_option(app, "--threads", s.threads, "Threads [one for each core]")
      ->check(CLI::Range(0, 1024));
  app.add_flag("--json", as_json, "Print one JSON document");
  app.add_option("--figure", figure, "Write the first 20 centred intervals as SVG")
      ->option_text("FILE.svg");
  CLI11_PARSE(app, argc, argv);

  std::optional<common::output_file> output;
  if (!figure.empty()) output.emplace(figure);
  const study::results found = [&] {
    common::progress_bar bar("sampling", true);
    return study::run(s, std::ref(bar));
  }();
  const auto document = study::summarize(found, s);
  if (as_json) {
    std::cout << document.dump(2) << '\n';
  } else {
    study::print(document);
  }
  study::warn(document);
  if (output) output->write(study::figure(found));
  common::finish_standard_output();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "error: " << common::as_utf8(error.what()) << '\n';
  return 1;
}
