// The Met Office's historic station data: a row for each month under "yyyy mm tmax ..." and a row
// of units. A * follows an estimate, a # or $ names an instrument, and remarks follow the last
// column.
#include <algorithm>

#include "formats.hpp"
#include "read/text.hpp"

namespace analyze {

std::optional<plain_table> from_met_office(std::string_view text, const read_options& options) {
  record_reader reader(text, ' ');
  record header;
  record row;
  const auto is_header = [](const record& r) {
    return is_one_of(r[0], {"yyyy"}) && is_one_of(r[1], {"mm"});
  };
  if (!find_row(reader, header, is_header) ||
      !find_row(reader, row, [](const record& r) { return !r.cells.empty(); }) ||
      !is_one_of(row[0], {"degc"}))
    return {};

  plain_table table(options);
  table.suggest("", {"1", "2"});
  table.options.decimal = "point";
  table.add(header.line, header.cells);
  mark_counts marks;
  const auto is_word = [](std::string_view cell) {
    return cell.size() > 1 && (is_letter(cell[0]) || cell[0] == '(') &&
           !is_one_of(cell, {"na", "nan"});
  };
  while (reader.next(row)) {
    // A remark may touch the last number.
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      const std::string_view cell = row[j];
      const auto* const word =
          std::find_if(cell.begin(), cell.end(), [](char c) { return is_letter(c) || c == '('; });
      // A lone letter is more likely a slip for a digit.
      if (word == cell.begin() || cell.end() - word < 2 || !is_letter(word[1])) continue;
      row.cells[j] = {cell.begin(), word};
      row.cells.insert(row.cells.begin() + static_cast<std::ptrdiff_t>(j) + 1, {word, cell.end()});
      break;
    }
    for (std::string_view& cell : row.cells) {
      if (cell.find('*') != std::string_view::npos) ++marks["*"];
      cell = cell.substr(0, cell.find_last_not_of("*#$|") + 1);
    }
    if (is_word(row[0]))
      table.notes.push_back("line " + std::to_string(row.line) + " is taken for a remark");
    if (is_one_of(row.cells.empty() ? "" : row.cells.back(), {"provisional"}))
      ++marks["Provisional"];
    row.cells.erase(std::find_if(row.cells.begin(), row.cells.end(), is_word), row.cells.end());
    std::erase(row.cells, "");
    if (row.cells.empty() || row.comment) continue;
    if (row.cells.size() < header.cells.size()) fill_by_position(row, header, text);
    table.add(row.line, row.cells);
  }
  table.note_counts(marks, "are estimates or not yet checked, and are kept");
  return table;
}

}  // namespace analyze
