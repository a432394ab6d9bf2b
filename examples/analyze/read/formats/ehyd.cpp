// The exports of eHYD, in Austria: a preamble of keys and values down to "Werte:", and then a time
// and a value on each line. "Lücke" stands for a gap, and ends the series. Rain by the minute
// has one row for a whole dry spell, and its preamble says that those are "zusammengefasst".
#include "formats.hpp"
#include "read/text.hpp"

namespace analyze {

std::optional<plain_table> from_ehyd(std::string_view text, const read_options& options) {
  record_reader reader(text, ';');
  record row;
  bool merges_zeros = false;
  const auto ends_preamble = [&](const record& r) {
    merges_zeros = merges_zeros || r[1].find("zusammengefasst") != std::string_view::npos ||
                   r[0].find("zusammengefasst") != std::string_view::npos;
    return is_one_of(r[0], {"werte:"});
  };
  if (!find_row(reader, row, ends_preamble)) return {};

  plain_table table(options);
  table.suggest("2", {"1"});
  table.facts.merges_zeros = merges_zeros;
  table.options.date_order = "dmy";
  table.add(row.line, {"time", "value"});
  bool has_commas = false;
  while (reader.next(row)) {
    if (row.comment || row.cells.empty()) continue;
    // Older exports have spaces in place of the semicolon.
    if (const std::size_t space = row[0].find_last_of(" \t");
        row.cells.size() == 1 && space != std::string_view::npos &&
        row[0].find(':', space) == std::string_view::npos)
      row.cells = {trimmed(row[0].substr(0, space)), row[0].substr(space + 1)};
    // The umlaut may have been lost on the way.
    if (row[1].starts_with('L') && row[1].ends_with("cke")) row.cells[1] = "";
    has_commas = has_commas || row[1].find(',') != std::string_view::npos;
    table.add(row.line, row.cells);
  }
  if (options.decimal.empty()) table.options.decimal = has_commas ? "comma" : "point";
  return table;
}

}  // namespace analyze
