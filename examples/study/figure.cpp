#include "common/svg.hpp"
#include "study.hpp"

namespace study {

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
