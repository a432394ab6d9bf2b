// A small plotting kit that writes self-contained SVG.
#pragma once

#include <limits>
#include <string_view>

#include "common/format.hpp"

namespace common {

// Colours that stay apart under the common kinds of colour blindness.
inline constexpr const char* ink = "#1f2937";
inline constexpr const char* blue = "#1769aa";
inline constexpr const char* orange = "#d55e00";
inline constexpr const char* green = "#009e73";
inline constexpr const char* grey = "#8a94a3";

/// Text that is safe in HTML and SVG, attributes included.
inline std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    switch (c) {
      case '&':
        safe += "&amp;";
        break;
      case '<':
        safe += "&lt;";
        break;
      case '>':
        safe += "&gt;";
        break;
      case '"':
        safe += "&quot;";
        break;
      case '\'':
        safe += "&#39;";
        break;
      default:
        safe += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;
    }
  }
  return safe;
}

using numbers = std::vector<double>;

struct axis {
  std::string label;
  bool logarithmic = false;
  bool whole = false;  // ticks at integers only
  bool ticks = true;
};

/// Collects marks, then fits the axes around them. Points that are not finite are left out.
class plot {
 public:
  plot(std::string title, axis x, axis y)
      : title_(std::move(title)), axes_{std::move(x), std::move(y)} {}

  plot& line(const numbers& x, const numbers& y, const char* colour, const std::string& name = "",
             double width = 1.8, bool dashed = false) {
    return add({x, y, kind::line, colour, name, width, dashed});
  }
  plot& points(const numbers& x, const numbers& y, const char* colour, const std::string& name = "",
               double radius = 2.6) {
    return add({x, y, kind::points, colour, name, radius, false});
  }
  /// Arrowheads whose base is at y, and which point up or down from it.
  plot& arrows(const numbers& x, const numbers& y, bool up, const char* colour,
               const std::string& name) {
    return add({x, y, kind::arrows, colour, name, up ? -7.0 : 7.0, false});
  }
  plot& band(const numbers& x, const numbers& lower, const numbers& upper, const char* colour,
             const std::string& name = "", double opacity = 0.18) {
    mark outline{{}, {}, kind::area, colour, name, opacity, false};
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (!std::isfinite(lower[i] + upper[i])) continue;
      const auto middle = std::ssize(outline.x) / 2;
      outline.x.insert(outline.x.begin() + middle, 2, x[i]);
      outline.y.insert(outline.y.begin() + middle, {lower[i], upper[i]});
    }
    return add(std::move(outline));
  }

  std::string svg(int width, int height, const std::string& attributes = "") const {
    double legend_rows = 0;
    const std::string key = legend(width, legend_rows);
    frame f{{range_of(0), range_of(1)}, {0, width - 16.0, height - 42.0, 10 + 19 * legend_rows}};
    std::size_t longest = 0;
    for (const auto& tick : ticks(1, f.ranges[1], f.edges[2] - f.edges[3]))
      longest = std::max(longest, tick.second.size());
    f.edges[0] = (axes_[1].label.empty() ? 14 : 30) + 7.2 * static_cast<double>(longest);

    std::string out = R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 )" +
                      std::to_string(width) + ' ' + std::to_string(height) +
                      R"(" font-family="system-ui,sans-serif" font-size="13" fill="#4b5563" )" +
                      attributes + "><title>" + escaped(title_) +
                      R"(</title><rect width="100%" height="100%" fill="#fff"/>)" + key + grid(f);
    for (const mark& m : marks_) out += draw(m, f);
    out += text((f.edges[0] + f.edges[1]) / 2, height - 6, axes_[0].label, "middle");
    out += "<g transform=\"rotate(-90)\">" +
           text(-(f.edges[2] + f.edges[3]) / 2, 13, axes_[1].label, "middle");
    return out + "</g></svg>";
  }

 private:
  enum class kind { line, points, arrows, area };
  struct mark {
    numbers x, y;
    kind shape;
    const char* colour;
    std::string name;
    double size;  // a width, a radius, a height or an opacity
    bool dashed;
  };
  using range = std::array<double, 2>;
  struct frame {
    std::array<range, 2> ranges;
    std::array<double, 4> edges;  // left, right, bottom, top
  };

  plot& add(mark m) {
    const auto is_shown = [](double y) { return std::isfinite(y); };
    if (std::any_of(m.y.begin(), m.y.end(), is_shown)) marks_.push_back(std::move(m));
    return *this;
  }

  double scaled(std::size_t a, double value) const {
    return axes_.at(a).logarithmic ? std::log10(value) : value;
  }

  double place(const frame& f, std::size_t a, double value) const {
    const auto [low, high] = f.ranges.at(a);
    return f.edges.at(2 * a) +
           (scaled(a, value) - low) / (high - low) * (f.edges.at(2 * a + 1) - f.edges.at(2 * a));
  }

  range range_of(std::size_t a) const {
    range r{std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest()};
    for (const mark& m : marks_) {
      for (const double value : a == 0 ? m.x : m.y) {
        if (std::isfinite(scaled(a, value)))
          r = {std::min(r[0], scaled(a, value)), std::max(r[1], scaled(a, value))};
      }
    }
    if (r[0] > r[1]) return {0, 1};
    const double margin =
        r[1] > r[0] ? (a == 0 ? 0.025 : 0.05) * (r[1] - r[0]) : 0.5 + std::abs(r[0]) / 10;
    return {r[0] - margin, r[1] + margin};
  }

  std::vector<std::pair<double, std::string>> ticks(std::size_t a, range r, double pixels) const {
    std::vector<std::pair<double, std::string>> found;
    if (!axes_.at(a).ticks) return found;
    if (axes_.at(a).logarithmic) {
      for (int k = 0; k < 30; ++k) {
        const double value = std::array{1, 2, 5}.at(k % 3) *
                             std::pow(10, k / 3);  // NOLINT(bugprone-integer-division)
        if (scaled(a, value) >= r[0] && scaled(a, value) <= r[1] &&
            (r[1] - r[0] < 3.2 || k % 3 == 0))
          found.emplace_back(value, significant(value));
      }
      return found;
    }
    const double wanted = std::max((r[1] - r[0]) * std::min((a == 0 ? 62 : 36) / pixels, 0.22),
                                   axes_.at(a).whole ? 1.0 : 0.0);
    const double unit = std::pow(10, std::floor(std::log10(wanted)));
    const double step = unit * (wanted > 5 * unit   ? 10
                                : wanted > 2 * unit ? 5
                                : wanted > unit     ? 2
                                                    : 1);
    for (int k = 0; k < 40; ++k) {
      const double value = (std::ceil(r[0] / step) + k) * step;
      if (value <= r[1]) found.emplace_back(value, rounded(value, step * 1.01, 1));
    }
    return found;
  }

  static std::string at(double x, double y) { return fixed(x, 1) + ',' + fixed(y, 1); }

  static std::string text(double x, double y, const std::string& content, const char* anchor) {
    return "<text x=\"" + fixed(x, 1) + "\" y=\"" + fixed(y, 1) + "\" text-anchor=\"" + anchor +
           "\">" + escaped(content) + "</text>";
  }

  static std::string path(const std::string& steps, const mark& m) {
    const std::string start = "<path d=\"" + steps + "\" ";
    if (m.shape == kind::arrows) return start + "fill=\"" + m.colour + "\"/>";
    if (m.shape == kind::area)
      return start + "fill=\"" + m.colour + "\" fill-opacity=\"" + fixed(m.size, 2) + "\"/>";
    return start + R"(fill="none" stroke-linecap="round" stroke-linejoin="round" stroke=")" +
           m.colour + "\" stroke-width=\"" +
           fixed(m.shape == kind::points ? 2 * m.size : m.size, 1) +
           (m.dashed ? R"(" stroke-dasharray="5 5"/>)" : "\"/>");
  }

  /// What a mark that stands alone adds to a path at its place.
  static std::string symbol(const mark& m) {
    if (m.shape == kind::arrows)
      return "h3.5l-3.5," + fixed(m.size, 0) + "l-3.5," + fixed(-m.size, 0) + 'z';
    return m.shape == kind::points ? "h0" : "";
  }

  std::string draw(const mark& m, const frame& f) const {
    std::string steps;
    bool joined = false;
    for (std::size_t i = 0; i < m.x.size(); ++i) {
      const double x = place(f, 0, m.x[i]);
      const double y = place(f, 1, m.y[i]);
      if (std::isfinite(x + y)) steps.append(joined ? "L" : "M").append(at(x, y)).append(symbol(m));
      joined = std::isfinite(x + y) && symbol(m).empty();
    }
    return path(steps, m);
  }

  std::string grid(const frame& f) const {
    const auto [left, right, bottom, top] = f.edges;
    std::string rules;
    std::string base = "M" + at(left, bottom) + "H" + fixed(right, 1);
    std::string labels;
    for (const auto& [value, label] : ticks(0, f.ranges[0], right - left)) {
      base.append("M").append(at(place(f, 0, value), bottom)).append("v4");
      labels += text(place(f, 0, value), bottom + 18, label, "middle");
    }
    for (const auto& [value, label] : ticks(1, f.ranges[1], bottom - top)) {
      rules.append("M").append(at(left, place(f, 1, value))).append("H").append(fixed(right, 1));
      labels += text(left - 6, place(f, 1, value) + 4, label, "end");
    }
    return path(rules, {{}, {}, kind::line, "#e8ebef", "", 1, false}) +
           path(base, {{}, {}, kind::line, grey, "", 1, false}) + labels;
  }

  std::string legend(int width, double& rows) const {
    std::string out;
    double x = width;
    for (const mark& m : marks_) {
      if (m.name.empty()) continue;
      const double length = 38 + 6.7 * static_cast<double>(m.name.size());
      if (x + length > width + 14) {
        x = 6;
        ++rows;
      }
      const double y = 19 * rows - 9;
      out += path(m.shape == kind::area ? "M" + at(x, y - 6) + "h18v12h-18z"
                  : m.shape == kind::line
                      ? "M" + at(x, y) + "h18"
                      : "M" + at(x + 9, y - (m.shape == kind::arrows ? m.size / 2 : 0)) + symbol(m),
                  m);
      out += text(x + 23, y + 4.5, m.name, "start");
      x += length;
    }
    return out;
  }

  std::string title_;
  std::array<axis, 2> axes_;
  std::vector<mark> marks_;
};

}  // namespace common
