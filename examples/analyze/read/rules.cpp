#include "rules.hpp"

#include "cells.hpp"
#include "text.hpp"

namespace analyze {

gevchain::block_rule parse_rule(const std::string& flag) {
  namespace chrono = std::chrono;
  const std::string name = lowercase(flag);
  if (name.empty() || name == "year") return {};
  if (name == "water-year") return gevchain::block_rule::water_year();
  if (name == "month") return gevchain::block_rule::monthly();
  if (name == "quarter") return gevchain::block_rule::quarterly();
  if (name == "season") return gevchain::block_rule::quarterly(chrono::March);
  const std::size_t dash = name.find('-');
  const auto first = parse_month_name(name.substr(0, dash));
  const auto last = parse_month_name(name.substr(dash + 1));
  if (first && last)
    return gevchain::block_rule::season(chrono::month(*first), chrono::month(*last));
  const std::string initials = "jfmamjjasondjfmamjjason";
  const std::size_t start =
      name.size() >= 2 && name.size() <= 12 ? initials.find(name) : std::string::npos;
  if (start == std::string::npos) {
    throw input_error("--block " + shown(flag) +
                      " is not year, water-year, season, quarter, month, months' initials such as "
                      "djf, or a range such as oct-mar");
  }
  return gevchain::block_rule::season(chrono::month(start + 1),
                                      chrono::month((start + name.size() - 1) % 12 + 1));
}

std::string block_flag(std::chrono::month first, std::chrono::month last) {
  namespace chrono = std::chrono;
  if (first == chrono::January && last == chrono::December) return "year";
  if (first == chrono::October && last == chrono::September) return "water-year";
  const auto name = [](chrono::month month) {
    return std::string("janfebmaraprmayjunjulaugsepoctnovdec")
        .substr(std::size_t{3} * (unsigned{month} - 1), 3);
  };
  return first == last ? name(first) : name(first) + '-' + name(last);
}

}  // namespace analyze
