// The observations of SMHI, in Sweden: small tables on the station, and then the readings, each
// with its "Kvalitet". Remarks stand to the right of the first rows, after an empty column.
#include <algorithm>

#include "formats.hpp"
#include "read/text.hpp"

namespace analyze {

std::optional<plain_table> from_smhi(std::string_view text, const read_options& options) {
  record_reader reader(text, ';');
  record header;
  const auto is_header = [](const record& r) {
    return lowercase(r[0]).find("datum") != std::string::npos &&
           position_of(r, {"kvalitet"}) < r.cells.size();
  };
  if (!find_row(reader, header, is_header)) return {};
  header.cells.resize(position_of(header, {""}));
  const std::size_t quality = position_of(header, {"kvalitet"});
  if (quality == header.cells.size()) return {};

  // A day's or a month's value has the times of its start and end, and then the period it is for.
  std::vector<std::string> time{"1"};
  if (lowercase(header[1]).starts_with("tid")) time = {"1", "2"};
  if (lowercase(header[2]).starts_with("representativ")) time = {"3"};
  plain_table table(options);
  table.delimiter = ';';
  table.suggest(quality + 1 == header.cells.size() ? std::to_string(quality) : "", time);
  table.add(header.line, header.cells);
  std::map<std::string_view, int> doubtful;
  for (record row; reader.next(row);) {
    if (row.comment || row[0].empty()) continue;
    row.cells.resize(header.cells.size());
    if (row[quality] != "G" && !row[quality].empty()) ++doubtful[row[quality]];
    table.add(row.line, row.cells);
  }
  table.note_counts(
      doubtful,
      "in Kvalitet are not fully checked, and are kept; --where Kvalitet=G leaves them out");
  return table;
}

}  // namespace analyze
