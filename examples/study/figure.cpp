#include "common/svg.hpp"
#include "study.hpp"

namespace study {

std::string figure(const results& found) {
  const std::array process_names{"Independent", "Markov", "MA(2)"};
  const std::array model_names{"Markov model", "independent model", "Gaussian model"};
  const std::array colours{common::blue, common::orange, common::green};
  std::string svg = R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 860 720">)";
  for (std::size_t p = 0; p < processes.size(); ++p) {
    const std::size_t count = std::min<std::size_t>(found.at(p).size(), 20);
    common::plot panel(
        "Centred 90% intervals",
        {.label = process_names.at(p) + std::string(" process: series"), .whole = true},
        {"interval less the truth"});
    panel.line({0.5, static_cast<double>(count) + 0.5}, {0, 0}, common::ink, "", 1);
    for (std::size_t m = 0; m < models.size(); ++m) {
      common::numbers x;
      common::numbers y;
      for (std::size_t i = 0; i < count; ++i) {
        const centred_interval& range = found.at(p)[i].intervals.at(m);
        x.insert(x.end(), 3, static_cast<double>(i) + 0.8 + 0.2 * static_cast<double>(m));
        y.insert(y.end(), {range.lower, range.upper, std::nan("")});
      }
      panel.line(x, y, colours.at(m), p == 0 ? model_names.at(m) : "", 4);
    }
    svg += panel.svg(860, 240, R"(width="860" height="240" y=")" + std::to_string(240 * p) + '"');
  }
  return svg + "</svg>\n";
}

}  // namespace study
