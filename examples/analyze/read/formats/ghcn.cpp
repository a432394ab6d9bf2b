// GHCN-Daily (.dly). A line is one month of one element: the station in columns 1-11, the year and
// month in 12-17, and the element in 18-21. Each of 31 days then has five columns for its value,
// and one each for a measurement flag, a quality flag and a source flag.
#include <algorithm>
#include <chrono>
#include <set>

#include "common/format.hpp"
#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

struct month_line {
  std::size_t number = 0;
  std::string_view text;

  /// Editors cut the spaces at the end of a line, so a field may lie beyond it.
  std::string_view field(std::size_t first, std::size_t size) const {
    return trimmed(text.substr(std::min(first, text.size()), size));
  }
  std::string_view element() const { return field(17, 4); }
  std::string_view value(std::size_t day) const { return field(13 + 8 * day, 5); }
  std::string_view measurement(std::size_t day) const { return field(18 + 8 * day, 1); }
  std::string_view quality(std::size_t day) const { return field(19 + 8 * day, 1); }

  bool is_valid() const {
    return text.size() >= 266 && text.size() <= 270 &&
           std::all_of(&text[11], &text[17], is_digit) && is_letter(text[0]) &&
           is_letter(text[17]) && parse_number(value(1), '.');
  }

  unsigned days() const {
    const auto part = [&](std::size_t first, std::size_t size) {
      return std::stoi(std::string(field(first, size)));
    };
    const auto month = std::chrono::year(part(11, 4)) / part(15, 2);
    if (!month.ok()) throw input_error(number, "there is no such month: correct it");
    return unsigned{(month / std::chrono::last).day()};
  }
};

// Empty if the first line is not of this format.
std::vector<month_line> month_lines(std::string_view text) {
  std::vector<month_line> lines;
  record_reader reader(text, no_delimiter);
  for (record row; reader.next(row);) {
    if (row.cells.empty() || row.comment) continue;
    if (lines.emplace_back(month_line{row.line, row[0]}).is_valid()) continue;
    if (lines.size() == 1) return {};
    throw input_error(row.line, "this is not a whole line of GHCN-Daily: fetch the file again");
  }
  return lines;
}

// The element of the values, and those of the covariates.
std::vector<std::string_view> chosen_elements(const std::vector<month_line>& lines,
                                              const read_options& options) {
  std::set<std::string_view> all;
  for (const month_line& line : lines) all.insert(line.element());
  if (options.each_column) return {all.begin(), all.end()};
  std::vector<std::string> names = options.covariates;
  names.insert(names.begin(), options.value.empty() && all.size() == 1 ? std::string(*all.begin())
                                                                       : options.value);
  std::vector<std::string_view> chosen;
  for (const std::string& name : names) {
    const auto found = std::find_if(all.begin(), all.end(), [&](std::string_view each) {
      return lowercase(each) == lowercase(name);
    });
    if (found == all.end())
      throw input_error("the file holds " + common::joined(all) + ": choose with --value");
    if (std::count(chosen.begin(), chosen.end(), *found) == 0) chosen.push_back(*found);
  }
  return chosen;
}

}  // namespace

bool is_unobserved(std::string_view measurement_flag, const read_options& options,
                   mark_counts& counts) {
  if (measurement_flag != "P") return false;
  ++counts[measurement_flag];
  return options.absent != 0.0;
}

void note_ghcn_flags(const mark_counts& failed, const mark_counts& unobserved, plain_table& table) {
  table.note_counts(failed, "failed GHCN's quality checks, and are taken as missing");
  table.note_counts(unobserved,
                    table.options.absent == 0.0
                        ? "were not observed, and are taken as 0"
                        : "were not observed but presumed to be 0, and are taken as missing; "
                          "--absent 0 takes them, and days without a row, as 0");
}

std::optional<plain_table> from_ghcn(std::string_view text, const read_options& options) {
  const std::vector<month_line> lines = month_lines(text);
  if (lines.empty()) return {};
  const std::vector<std::string_view> elements = chosen_elements(lines, options);
  std::map<std::string_view, std::vector<month_line>> months;  // by station and month
  for (const month_line& line : lines) {
    const auto k = std::find(elements.begin(), elements.end(), line.element()) - elements.begin();
    if (k == std::ssize(elements)) continue;
    month_line& slot =
        months.try_emplace(line.text.substr(0, 17), elements.size()).first->second[k];
    if (slot.number > 0)
      throw input_error(line.number, "this month stands on line " + std::to_string(slot.number) +
                                         " too: delete one");
    slot = line;
  }

  plain_table table(options);
  table.suggest(std::string(elements[0]), {"date"});
  std::vector<std::string_view> cells{"station", "date"};
  cells.insert(cells.end(), elements.begin(), elements.end());
  table.add(0, cells);
  mark_counts flags;
  mark_counts unobserved;
  for (const auto& [key, month] : months) {
    const month_line& lead = *std::find_if(month.begin(), month.end(),
                                           [](const month_line& line) { return line.number > 0; });
    for (unsigned day = 1, days = lead.days(); day <= days; ++day) {
      const std::string date =
          std::string(key.substr(11)) + (day < 10 ? "0" : "") + std::to_string(day);
      cells = {key.substr(0, 11), date};
      for (const month_line& line : month) {
        if (!line.quality(day).empty()) ++flags[line.quality(day)];
        const bool is_missing = line.value(day) == "-9999" || !line.quality(day).empty() ||
                                is_unobserved(line.measurement(day), options, unobserved);
        cells.push_back(is_missing ? "" : line.value(day));
      }
      table.add(lead.number, cells);
    }
  }
  note_ghcn_flags(flags, unobserved, table);
  table.notes.emplace_back(
      "GHCN's values stay in its units: tenths of a millimetre for PRCP, and "
      "tenths of a degree for temperatures");
  return table;
}

}  // namespace analyze
