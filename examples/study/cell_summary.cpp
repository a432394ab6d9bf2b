// The study of the recommended analysis as JSON and as tables.
#include <iostream>

#include "common/format.hpp"
#include "study.hpp"

namespace study {
namespace {

json measures_of(const std::vector<model_result>& series) {
  json j;
  const auto add = [&](const char* quantity, const std::string& key, auto measure) {
    const auto [mean, error] = mean_of(series, measure);
    j[quantity].update({{key, mean}, {key + "_se", error}});
  };
  add("next_quantile", "coverage", [](const auto& r) { return r.next_quantile.covers(); });
  add("next_quantile", "width", [](const auto& r) { return r.next_quantile.width(); });
  add("next_quantile", "chance", [](const auto& r) { return r.next_chance; });
  add("return_level", "coverage", [](const auto& r) { return r.return_level.covers(); });
  add("return_level", "width", [](const auto& r) { return r.return_level.width(); });
  add("return_level", "chance", [](const auto& r) { return r.level_chance; });
  j["not_converged"] =
      std::count_if(series.begin(), series.end(), [](const auto& r) { return !r.converged; });
  return j;
}

// One row for all the cells that have the same `place_of`, in the order in which they come.
template <class PlaceOf>
json pooled(const std::vector<cell>& cells, PlaceOf place_of) {
  json rows = json::array();
  std::vector<std::vector<model_result>> pools;
  for (const cell& c : cells) {
    const json place = place_of(c);
    const auto k = std::find(rows.begin(), rows.end(), place) - rows.begin();
    if (k == std::ssize(pools)) {
      rows.push_back(place);
      pools.emplace_back();
    }
    pools[k].insert(pools[k].end(), c.series.begin(), c.series.end());
  }
  for (std::size_t k = 0; k < pools.size(); ++k) rows[k].update(measures_of(pools[k]));
  return rows;
}

}  // namespace

json summarize(const std::vector<cell>& cells, const settings& s) {
  const auto by_cell = [](const cell& c) {
    return json{{"blocks", c.blocks}, {"process", c.process.key}, {"shape", c.shape}};
  };
  const auto by_process = [](const cell& c) {
    return json{{"blocks", c.blocks}, {"process", c.process.key}};
  };
  const auto by_shape = [](const cell& c) {
    return json{{"blocks", c.blocks}, {"shape", c.shape}};
  };
  return {{"series", s.series},
          {"seed", s.seed},
          {"cells", pooled(cells, by_cell)},
          {"by_process", pooled(cells, by_process)},
          {"by_shape", pooled(cells, by_shape)}};
}

void print_recommended(const json& document) {
  std::cout << "The recommended analysis of " << document["series"]
            << " series of each length, process and shape.\nEach quantity has the coverage of its "
               "90% interval, and the real chance of passing its predictive\nlevel, in percent. "
               "Monte Carlo errors are in brackets.\n";
  for (const char* key : {"cells", "by_process", "by_shape"}) {
    common::table rows{{"blocks", "process", "shape", "next 0.95 quantile", "chance",
                        "100-block level", "chance"}};
    for (const json& row : document[key]) {
      rows.push_back({row["blocks"].dump(), row.value("process", "all"),
                      row.contains("shape") ? common::significant(row["shape"]) : "all"});
      for (const json& q : {row["next_quantile"], row["return_level"]}) {
        const auto percent = [&](const std::string& measure, int digits) {
          return common::fixed(100 * q[measure].get<double>(), digits) + " (" +
                 common::fixed(100 * q[measure + "_se"].get<double>(), digits) + ')';
        };
        rows.back().insert(rows.back().end(), {percent("coverage", 1), percent("chance", 2)});
      }
    }
    common::print_table(std::cout << '\n', rows, 3);
  }
}

}  // namespace study
