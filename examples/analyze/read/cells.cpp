#include "cells.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "common/decimal.hpp"
#include "text.hpp"

namespace analyze {
namespace {

// Removes and returns the leading characters that pass the test.
std::string_view take_while(std::string_view& text, bool (*test)(char)) {
  const std::string_view taken =
      text.substr(0, std::find_if_not(text.begin(), text.end(), test) - text.begin());
  text.remove_prefix(taken.size());
  return taken;
}

int to_int(std::string_view digits) {
  int value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

bool abbreviates(std::string_view word, std::string_view name) {
  return word.size() >= 3 && is_one_of(word, {name.substr(0, word.size())});
}

bool is_weekday(std::string_view word) {
  constexpr std::array names{"monday", "tuesday",  "wednesday", "thursday",
                             "friday", "saturday", "sunday"};
  return std::any_of(names.begin(), names.end(),
                     [&](const char* name) { return abbreviates(word, name); });
}

// Splits a time of day off the end of a date.
bool take_clock(std::string_view& cell, int& seconds) {
  std::size_t start = cell.find(':');
  if (start == std::string_view::npos) return true;
  while (start > 0 && is_digit(cell[start - 1])) --start;
  const auto clock = parse_clock(cell.substr(start));
  if (!clock || start == 0) return false;
  seconds = *clock;
  cell = cell.substr(0, start - 1);
  return true;
}

// The end of a time such as 2001-12-31-07, 2001-12-31T07 or 2001-12-31-07-45.
bool take_hour(std::string_view rest, int& seconds) {
  if (rest.ends_with('Z')) rest.remove_suffix(1);
  if (rest.size() < 3 || std::string_view("-T_").find(rest.front()) == std::string_view::npos)
    return false;
  std::string clock(rest.substr(1));
  std::replace(clock.begin(), clock.end(), '-', ':');
  const auto time = parse_clock(clock.size() == 2 ? clock + ":00" : clock);
  seconds = time.value_or(seconds);
  return time.has_value();
}

bool is_number(std::string_view cell) { return parse_number(cell, '.') || parse_number(cell, ','); }

}  // namespace

bool is_missing_word(std::string_view cell) {
  return cell.empty() || cell == "MM" ||  // as the NDBC's buoys have it
         (!is_digit(cell.back()) &&
          is_one_of(cell, {"na", "nan", "-nan", "n/a", "n.a.", "#n/a", "#na", "<na>", "\\n", "null",
                           "none", "missing", "-", "--", "---", "–", "—", ".", "?"}));
}

std::optional<double> parse_number(std::string_view cell, char decimal_mark) {
  std::array<char, 96> plain{};
  if (cell.empty() || cell.size() >= plain.size()) return {};
  char* end = plain.data();
  if (cell.front() == '-') *end++ = '-';
  if (cell.front() == '-' || cell.front() == '+') cell.remove_prefix(1);

  std::string_view group = take_while(cell, is_digit);
  end = std::copy(group.begin(), group.end(), end);
  const char grouping = cell.empty() ? '\0' : cell.front();
  if (grouping == (decimal_mark == '.' ? ',' : '.') || grouping == ' ' || grouping == '\'') {
    if (group.empty() || group.size() > 3 || group.front() == '0') return {};
    while (cell.starts_with(grouping)) {
      cell.remove_prefix(1);
      group = take_while(cell, is_digit);
      if (group.size() != 3) return {};
      end = std::copy(group.begin(), group.end(), end);
    }
  }
  if (group.empty() && !cell.starts_with(decimal_mark)) return {};
  if (decimal_mark != '.' && cell.find('.') != std::string_view::npos) return {};
  end = std::replace_copy(cell.begin(), cell.end(), end, decimal_mark, '.');
  return common::parse_decimal({plain.data(), static_cast<std::size_t>(end - plain.data())});
}

std::array<std::string_view, 2> ends_of(std::string_view cell) {
  for (const std::string_view sign : {"<=", "<", "≤", ">=", ">", "≥"}) {
    if (cell.empty() || is_digit(cell.front())) break;
    if (!cell.starts_with(sign)) continue;
    const std::string_view end = trimmed(cell.substr(sign.size()));
    if (end.empty()) break;
    return sign.starts_with('<') || sign == "≤" ? std::array{std::string_view(), end}
                                                : std::array{end, std::string_view()};
  }
  for (const std::string_view dash : {"..", "-", "–"}) {
    for (auto at = cell.find(dash, 1); at != std::string_view::npos; at = cell.find(dash, at + 1)) {
      const std::array ends{trimmed(cell.substr(0, at)), trimmed(cell.substr(at + dash.size()))};
      if (is_number(ends[0]) && is_number(ends[1]) && !ends[1].starts_with('.')) return ends;
    }
  }
  return {cell, cell};
}

std::optional<int> parse_month_name(std::string_view cell) {
  constexpr std::array names{"january", "february", "march",     "april",   "may",      "june",
                             "july",    "august",   "september", "october", "november", "december"};
  if (cell.ends_with('.')) cell.remove_suffix(1);
  const auto* const found = std::find_if(names.begin(), names.end(),
                                         [&](const char* name) { return abbreviates(cell, name); });
  if (found == names.end()) return {};
  return static_cast<int>(found - names.begin()) + 1;
}

std::optional<int> parse_clock(std::string_view cell) {
  std::array<int, 3> parts{};
  std::size_t count = 0;
  for (; count < 3 && (count == 0 || cell.starts_with(':')); ++count) {
    if (count > 0) cell.remove_prefix(1);
    const std::string_view digits = take_while(cell, is_digit);
    if (digits.empty() || digits.size() > 2) return {};
    parts.at(count) = to_int(digits);
  }
  auto [hours, minutes, seconds] = parts;
  if (count < 2 || hours > 24 || minutes > 59 || seconds > 60) return {};
  if (count == 3 && cell.starts_with('.')) take_while(cell = cell.substr(1), is_digit);
  cell = trimmed(cell);
  const std::string_view word = take_while(cell, is_letter);
  if (is_one_of(word, {"am", "pm"})) hours = hours % 12 + (is_one_of(word, {"pm"}) ? 12 : 0);
  const bool has_offset = (cell.starts_with('+') || cell.starts_with('-')) && cell.size() <= 6;
  if (word.size() > 4 ||
      !(cell.empty() ||
        (has_offset && cell.find_first_not_of("0123456789:", 1) == std::string_view::npos)))
    return {};
  // 24:00 ends its day, and so belongs to it.
  return std::min((hours * 60 + minutes) * 60 + seconds, 86399);
}

std::optional<written_date> parse_date(std::string_view cell) {
  written_date date;
  char second_separator = 0;
  if (!take_clock(cell, date.seconds)) return {};
  while (!cell.empty() &&
         !(date.count == 3 && date.digits[0] == 4 && take_hour(cell, date.seconds))) {
    std::string_view token = take_while(cell, is_digit);
    int value = 0;
    if (!token.empty()) {
      if (token.size() > 5 || token.size() == 3) return {};
      value = to_int(token);
    } else if (const std::string_view word = take_while(cell, is_letter); word.empty()) {
      if (date.count == 0 && cell.front() != ',' && cell.front() != ' ') return {};
      if (std::string_view("-/., ").find(cell.front()) == std::string_view::npos) return {};
      if (date.count == 1 && date.separator == 0) date.separator = cell.front();
      if (date.count == 2 && second_separator == 0) second_separator = cell.front();
      cell.remove_prefix(1);
      continue;
    } else if (date.count == 0 ? is_weekday(word)
                               : is_one_of(word, {"st", "nd", "rd", "th", "of"})) {
      continue;
    } else if (const auto month = parse_month_name(word)) {
      value = *month;
    } else {
      return {};
    }
    if (date.count == 3) return {};
    date.parts.at(date.count) = value;
    date.digits.at(date.count++) = static_cast<int>(token.size());
  }
  // Numbers with spaces or commas between them are several cells, not a date.
  const bool named = std::count(date.digits.begin(), date.digits.begin() + date.count, 0) == 1;
  const auto joins = [](char c) {
    return std::string_view("-/.").find(c) != std::string_view::npos;
  };
  if (date.count < 2 ||
      (!named && !(joins(date.separator) && (date.count == 2 || joins(second_separator)))))
    return {};
  return date;
}

cell_kind kind_of(std::string_view cell) {
  if (is_missing_word(cell)) return cell_kind::missing;
  if (is_number(cell)) return cell_kind::number;
  if (parse_month_name(cell)) return cell_kind::month;
  if (parse_clock(cell)) return cell_kind::clock;
  const auto date = parse_date(cell);
  if (!is_number(without_bound(cell))) return date ? cell_kind::date : cell_kind::text;
  // A range is a date if it could well be one, as 2001-12, 03-95, 3-2001 and 1950-1951 could.
  if (!date || date->count != 2 || cell.find("..") != std::string_view::npos)
    return cell_kind::number;
  const auto [first, second, unused] = date->parts;
  const bool is_date = second < first || cell.front() == '0' ||
                       (date->digits[1] == 4 && (first <= 12 || second == first + 1));
  return is_date ? cell_kind::date : cell_kind::number;
}

}  // namespace analyze
