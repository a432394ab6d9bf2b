// The paper's study as JSON and as tables.
#include <iostream>

#include "common/format.hpp"
#include "study.hpp"

namespace study {
namespace {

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

}  // namespace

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

void print_paper(const json& document) {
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
  std::cout << document["series"] << " series of " << document["blocks"]
            << " blocks from each process. Monte Carlo errors are in brackets.\n";
  for (const auto& [threshold, means] : document["chi"].items()) {
    std::cout << "\nMean empirical chi at the threshold " << threshold << '\n';
    table_of({"process", "lag 1", "lag 2", "lag 3", "lag 4", "lag 5"}, means,
             document["chi_se"][threshold]);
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
  print_intervals(document["return_level"], "100-block level");
  print_intervals(document, "next block's 0.95 quantile");
  std::cout << "\nThe score is the width plus 20 times any miss, so lower is better.\n";
}

}  // namespace study
