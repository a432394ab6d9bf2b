// The daily and hourly files of KNMI, in the Netherlands: a preamble, and then comma-separated rows
// under "# STN,YYYYMMDD,...". The hour HH runs from 1 to 24, and names the end of its hour.
#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {

std::optional<plain_table> from_knmi(std::string_view text, const read_options& options) {
  record_reader reader(text, ',');
  record header;
  const auto is_header = [](const record& r) {
    return is_one_of(r[0], {"stn"}) && is_one_of(r[1], {"yyyymmdd"});
  };
  if (!find_row(reader, header, is_header)) return {};

  plain_table table(options);
  table.suggest("", {"2"});
  table.options.decimal = "point";
  table.add(header.line, header.cells);
  const bool is_hourly = is_one_of(header[2], {"hh", "h"});
  mark_counts traces;
  for (record row; reader.next(row);) {
    if (row.comment || row.cells.size() < 2 || row.cells == header.cells) continue;
    std::string stamp(row[1]);
    if (is_hourly) {
      const double hour = parse_number(row[2], '.').value_or(0);
      if (hour < 1 || hour > 24)
        throw input_error(row.line, shown(row[2]) + " is not an hour from 1 to 24: correct it");
      stamp += (hour < 11 ? "0" : "") + std::to_string(static_cast<int>(hour) - 1);
    }
    row.cells[1] = stamp;
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      if (row[j] != "-1" || !is_one_of(header[j], {"rh", "rhx", "sq"})) continue;
      ++traces["-1"];
      row.cells[j] = "0";
    }
    table.add(row.line, row.cells);
  }
  table.note_counts(traces,
                    "in RH, RHX or SQ mean a trace of rain or sunshine, and are taken as 0");
  return table;
}

}  // namespace analyze
