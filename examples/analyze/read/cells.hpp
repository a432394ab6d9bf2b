// What a single cell can be read as.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace analyze {

/// Empty, NA, NaN and their kin.
bool is_missing_word(std::string_view cell);

/// A finite number with this decimal mark. The other mark, a space or an apostrophe may group the
/// digits in threes.
std::optional<double> parse_number(std::string_view cell, char decimal_mark);

/// The lower and the upper end of a cell such as <1500, >=36, 180-300 or 180..300. An open end is
/// empty, and any other cell is both of its own ends.
std::array<std::string_view, 2> ends_of(std::string_view cell);

/// One end of the cell that is not open.
inline std::string_view without_bound(std::string_view cell) {
  const auto [lower, upper] = ends_of(cell);
  return lower.empty() ? upper : lower;
}

/// 1 to 12 for an English month name or its abbreviation.
std::optional<int> parse_month_name(std::string_view cell);

/// Seconds since midnight, from the likes of 07:45, 7:45:00.5 PM and 07:45+01:00. A zone is
/// ignored.
std::optional<int> parse_clock(std::string_view cell);

/// The parts of a date in the order written. Which is which is settled for a whole column.
struct written_date {
  std::array<int, 3> parts{};
  std::array<int, 3> digits{};  // 0 for a month's name
  int count = 0;
  char separator = 0;
  int seconds = 0;
};

/// Two or three parts, and perhaps a time of day. Plain digits are not taken for a date here.
std::optional<written_date> parse_date(std::string_view cell);

enum class cell_kind { missing, number, date, month, clock, text };

cell_kind kind_of(std::string_view cell);

/// Whether a cell could stand in a list of values.
inline bool is_value(std::string_view cell) {
  return kind_of(cell) == cell_kind::number || is_missing_word(cell);
}

}  // namespace analyze
