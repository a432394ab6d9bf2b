#include <algorithm>
#include <cmath>
#include <utility>

#include "columns.hpp"
#include "text.hpp"

namespace analyze {
namespace {

bool is_missing(std::string_view cell, const read_options& options) {
  return is_missing_word(cell) ||
         std::find(options.missing.begin(), options.missing.end(), cell) != options.missing.end();
}

char find_decimal_mark(const column& c, const layout& file, const read_options& options,
                       notices& notes) {
  if (!options.decimal.empty()) return options.decimal == "comma" ? ',' : '.';
  std::optional<std::size_t> doubtful;  // such as 1,234 and 1.234, which read either way
  bool has_bare_hundreds = false;
  for (std::size_t i = 0; i < c.cells.size(); ++i) {
    if (is_missing(c.cells[i], options)) continue;
    for (const std::string_view cell : ends_of(c.cells[i])) {
      if (cell.find_first_of(".,") == std::string_view::npos) {
        has_bare_hundreds = has_bare_hundreds || (cell.size() == 3 && is_digit(cell[0]));
        continue;
      }
      const bool point = parse_number(cell, '.').has_value();
      if (point != parse_number(cell, ',').has_value()) return point ? '.' : ',';
      if (point && !doubtful) doubtful = i;
    }
  }
  if (!doubtful) return '.';

  const std::string_view cell = c.cells[*doubtful];
  const bool comma = cell.find(',') != std::string_view::npos;
  const bool commas_elsewhere =
      std::any_of(file.columns.begin(), file.columns.end(),
                  [](const column_info& other) { return other.has_decimal_commas; });
  if (!comma && file.delimiter != ';' && file.delimiter != '\t' && !commas_elsewhere &&
      !has_bare_hundreds)
    return '.';
  if (comma && commas_elsewhere) return ',';
  const char* const flag = comma ? "point" : "comma";
  if ((file.delimiter == ';' || !comma) && !commas_elsewhere && !has_bare_hundreds) {
    notes.push_back("numbers such as " + shown(cell) +
                    " are read with three decimals; if the mark groups thousands, give --decimal " +
                    flag);
    return comma ? ',' : '.';
  }
  throw c.error(
      *doubtful,
      "may have three decimals, or a mark for thousands: give --decimal point or --decimal comma");
}

block_bounds read_cell(const column& c, std::size_t i, char mark) {
  const auto read = [&](std::string_view end, double open) {
    if (const auto number = parse_number(end, mark); number || end.empty())
      return number.value_or(open);
    if (kind_of(end) == cell_kind::number && without_bound(end) == end) {
      throw c.error(i, std::string("does not have the decimal ") +
                           (mark == '.' ? "point" : "comma") +
                           " of the other values: correct it, or see --decimal");
    }
    throw c.error(
        i, "is not a finite number: correct it, or if it means missing, name it with --missing");
  };
  if (const auto exact = parse_number(c.cells[i], mark)) return {*exact, *exact};
  const auto [lower, upper] = ends_of(c.cells[i]);
  const block_bounds found{read(lower, -HUGE_VAL), read(upper, HUGE_VAL)};
  if (found.lower > found.upper)
    throw c.error(i, "is not a number, nor a range with its lower end first: correct it");
  return found;
}

}  // namespace

input_error column::error(std::size_t row, const std::string& text) const {
  return {(*lines)[row], shown(cells[row]) + " in " + shown(label) + ' ' + text};
}

std::vector<double> read_numbers(const column& c, const layout& file, const read_options& options,
                                 notices& notes, std::vector<block_bounds>* bounds) {
  const char mark = find_decimal_mark(c, file, options, notes);
  std::vector<double> codes;
  for (const std::string& word : options.missing)
    codes.push_back(parse_number(word, '.').value_or(std::nan("")));

  std::vector<double> values(c.cells.size(), std::nan(""));
  std::vector<std::pair<std::size_t, block_bounds>> inexact;  // which are never codes
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_missing(c.cells[i], options)) continue;
    const block_bounds cell = read_cell(c, i, mark);
    if (cell.lower < cell.upper) {
      if (bounds == nullptr) throw c.error(i, "is only a bound, but a covariate must be known");
      inexact.emplace_back(i, cell);
    } else if (std::find(codes.begin(), codes.end(), cell.lower) == codes.end()) {
      values[i] = cell.lower;
    }
  }
  if (!options.keep_codes) drop_codes(values, c, notes);
  if (inexact.empty()) return values;
  for (const double value : values) bounds->push_back({value, value});
  bool has_range = false;
  for (const auto& [i, cell] : inexact) {
    (*bounds)[i] = cell;
    values[i] = std::isfinite(cell.lower) ? cell.lower : cell.upper;
    if (cell.is_open() || std::exchange(has_range, true)) continue;
    notes.push_back("cells such as " + shown(c.cells[i]) + ", on line " +
                    std::to_string((*c.lines)[i]) + ", are read as ranges in which the value lies");
  }
  return values;
}

}  // namespace analyze
