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
  std::vector<std::size_t> parameters;
  for (std::size_t j = 0; j < header.cells.size(); ++j) {
    if (is_one_of(header[j + 1], {"kvalitet"})) parameters.push_back(j);
  }
  if (parameters.empty()) return {};
  // Only the chosen parameter's flag keeps its name, so that --where finds it.
  const auto is_chosen = [&](std::size_t j) {
    return lowercase(header[j]) == lowercase(options.value) ||
           std::to_string(j + 1) == options.value;
  };
  const auto chosen = std::find_if(parameters.begin(), parameters.end(), is_chosen);
  const std::size_t quality = (chosen == parameters.end() ? parameters[0] : *chosen) + 1;
  std::vector<std::string> names(header.cells.begin(), header.cells.end());
  for (const std::size_t j : parameters) {
    if (j + 1 != quality) names[j + 1].append(" ").append(header[j]);
  }

  // A day's or a month's value has the times of its start and end, and then the period it is for.
  std::vector<std::string> time{"1"};
  if (lowercase(header[1]).starts_with("tid")) time = {"1", "2"};
  if (lowercase(header[2]).starts_with("representativ")) time = {"3"};
  plain_table table(options);
  table.delimiter = ';';
  table.suggest(parameters.size() == 1 ? std::to_string(quality) : "", time);
  table.add(header.line, {names.begin(), names.end()});
  mark_counts doubtful;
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
