// How often the findings of the recommended analysis fire on real stations.
#include <iostream>

#include "repeat.hpp"
#include "support/faults.hpp"

namespace testing {
namespace {

using namespace gevchain;

void station_row(const std::string& file, const model_options& margins, std::size_t most) {
  const std::string name = "stations/" + file + ".csv";
  if (!available(name)) return;
  std::vector<std::vector<double>> all = read_stations(name);
  all.resize(std::min(all.size(), most));
  const auto outcomes = map_series(all, [&](const std::vector<double>& y, std::size_t i) {
    std::mt19937_64 rng(i);
    return average_models(y, margins, rng, {.sampler = {.draws = 500, .warmup = 300, .threads = 1}})
        .findings();
  });
  std::vector<std::optional<std::vector<finding>>> found;
  for (const auto& outcome : outcomes) {
    if (outcome.result) found.push_back(outcome.result);
  }
  std::cout << "| " << file << (margins.logarithmic ? ", logs" : "") << " | " << found.size()
            << " of " << all.size();
  for (const std::string_view code : finding_codes)
    std::cout << " | " << share(found, [&](const auto& f) { return has(f, code); });
  std::cout << " | " << share(found, [](const auto& f) { return !f.empty(); }) << " |\n"
            << std::flush;
}

}  // namespace

int station_findings(int count) {
  std::cout << "| stations | analysed";
  for (const std::string_view code : finding_codes) std::cout << " | " << code;
  std::cout << " | any |\n";
  for (const char* file : {"floods", "rain", "sea", "heat"}) station_row(file, {}, count);
  for (const char* file : {"cold_min", "low_flows_min"})
    station_row(file, {.kind = extremes::minima}, count);
  station_row("low_flows_min", {.kind = extremes::minima, .logarithmic = true}, count);
  return 0;
}

}  // namespace testing
