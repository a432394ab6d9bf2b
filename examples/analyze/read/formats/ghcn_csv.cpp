// GHCN-Daily as the NCEI exports it. Each element, such as PRCP, may have a column such as
// PRCP_ATTRIBUTES, which holds its measurement flag, its quality flag and its source, with commas
// between them.
#include "formats.hpp"
#include "read/text.hpp"

namespace analyze {

namespace {

// The column of each element that has attributes, and that of its attributes.
std::map<std::size_t, std::size_t> elements_of(const record& header) {
  std::map<std::size_t, std::size_t> elements;
  for (std::size_t j = 0; j < header.cells.size(); ++j) {
    const std::string name = lowercase(header[j]);
    if (name.size() < 12 || !name.ends_with("attributes")) continue;
    const std::size_t element = position_of(header, {name.substr(0, name.size() - 11)});
    if (element < header.cells.size()) elements[element] = j;
  }
  return elements;
}

}  // namespace

std::optional<plain_table> from_ghcn_csv(std::string_view text, const read_options& options) {
  record header;
  auto reader = find_header_row(text, header, [](const record& r) {
    return position_of(r, {"date"}) < r.cells.size() && !elements_of(r).empty();
  });
  if (!reader) return {};
  const auto elements = elements_of(header);

  plain_table table(options);
  table.delimiter = reader->delimiter();
  table.suggest(elements.size() == 1 ? std::string(header[elements.begin()->first]) : "", {});
  table.add(header.line, header.cells);
  const std::size_t date = position_of(header, {"date"});
  mark_counts flags;
  mark_counts unobserved;
  for (record row; reader->next(row);) {
    if (row.comment || row.cells.empty()) continue;
    // The NCEI's monthly and yearly summaries have other attributes.
    if (table.cells.size() == 1 && (row[date].size() == 4 || row[date].size() == 7)) return {};
    for (const auto& [j, attributes] : elements) {
      const std::size_t comma = row[attributes].find(',');
      if (comma == std::string_view::npos) continue;
      const std::string_view rest = row[attributes].substr(comma + 1);
      const std::string_view quality = trimmed(rest.substr(0, rest.find(',')));
      if (row[j].empty()) continue;
      mark_counts unread;  // the notes count only what is read
      const bool is_read = table.reads(header, j);
      if (!quality.empty()) ++(is_read ? flags : unread)[quality];
      const std::string_view measurement = trimmed(row[attributes].substr(0, comma));
      if (!quality.empty() || is_unobserved(measurement, options, is_read ? unobserved : unread))
        row.cells[j] = "";
    }
    table.add(row.line, row.cells);
  }
  table.facts.explained_flags.add_all();
  note_ghcn_flags(flags, unobserved, table);
  return table;
}

}  // namespace analyze
