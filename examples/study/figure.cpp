#include <utility>

#include "common/svg.hpp"
#include "study.hpp"

namespace study {
namespace {

// What one column of the coverage figure shows, and the percentage that is claimed.
struct measure {
  const char* quantity;
  const char* key;
  const char* label;
  double stated;
};

common::plot coverage_panel(const json& document, int blocks, const measure& shown, bool named) {
  common::plot panel(shown.label, {"shape, at " + std::to_string(blocks) + " blocks"},
                     {shown.label});
  const auto points_of = [&](const json& rows, const std::string& process) {
    std::array<common::numbers, 2> points;
    for (const json& row : rows) {
      if (row["blocks"] != blocks || row.value("process", "") != process) continue;
      points[0].push_back(row["shape"]);
      points[1].push_back(100 * row[shown.quantity][shown.key].get<double>());
    }
    return points;
  };
  const auto [shapes, all] = points_of(document["by_shape"], "");
  panel.line(shapes, common::numbers(shapes.size(), shown.stated), common::ink, "", 1, true);
  for (const label& process : processes) {
    const auto [x, y] = points_of(document["cells"], process.key);
    const bool is_long = process.key == std::string_view("long_memory");
    if (!x.empty())
      panel.points(x, y, is_long ? common::orange : common::grey,
                   is_long && named ? "long memory" : "");
  }
  return panel.line(shapes, all, common::blue, named ? "all processes" : "", 2.5);
}

}  // namespace

std::string coverage_figure(const json& document) {
  constexpr std::array columns{
      measure{"next_quantile", "coverage", "next quantile covered, %", 90},
      measure{"return_level", "coverage", "100-block level covered, %", 90},
      measure{"return_level", "chance", "predictive level passed, %", 1}};
  std::string panels;
  int height = 0;
  int latest = 0;
  for (const json& row : document["by_shape"]) {
    if (std::exchange(latest, row["blocks"].get<int>()) == row["blocks"]) continue;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      panels += coverage_panel(document, latest, columns.at(k), height == 0)
                    .svg(320, 260,
                         R"(width="320" height="260" x=")" + std::to_string(320 * k) + R"(" y=")" +
                             std::to_string(height) + '"');
    }
    height += 260;
  }
  return R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 960 )" + std::to_string(height) +
         "\">" + panels + "</svg>\n";
}

std::string figure(const results& found) {
  const std::array colours{common::blue, common::orange, common::green, common::ink};
  std::string svg = R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 860 )" +
                    std::to_string(240 * found.size()) + "\">";
  for (std::size_t p = 0; p < found.size(); ++p) {
    const std::size_t count = std::min<std::size_t>(found[p].series.size(), 20);
    common::plot panel(
        "Centred 90% intervals",
        {.label = found[p].process.title + std::string(" process: series"), .whole = true},
        {"interval less the truth"});
    panel.line({0.5, static_cast<double>(count) + 0.5}, {0, 0}, common::ink, "", 1);
    for (std::size_t m = 0; m < models.size(); ++m) {
      common::numbers x;
      common::numbers y;
      for (std::size_t i = 0; i < count; ++i) {
        const centred_interval& range = found[p].series[i].fits.at(m).next_quantile;
        x.insert(x.end(), 3, static_cast<double>(i) + 0.76 + 0.16 * static_cast<double>(m));
        y.insert(y.end(), {range.lower, range.upper, std::nan("")});
      }
      panel.line(x, y, colours.at(m), p == 0 ? models.at(m).title : "", 4);
    }
    svg += panel.svg(860, 240, R"(width="860" height="240" y=")" + std::to_string(240 * p) + '"');
  }
  return svg + "</svg>\n";
}

}  // namespace study
