#include "layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "text.hpp"

namespace analyze {
namespace {

using row_span = std::span<const record>;

bool is_readable(cell_kind kind) { return kind != cell_kind::text && kind != cell_kind::missing; }

// A number with a flag or a unit after it, such as 43.0* and 43.0 m.
bool is_marked_number(std::string_view cell) {
  const std::size_t end = cell.find_first_not_of("0123456789.,+-");
  return end != std::string_view::npos && cell.size() - end <= 5 &&
         kind_of(cell.substr(0, end)) == cell_kind::number;
}

// Whole numbers, of which there are few, or of which one or the empty cell is the rule. Amounts of
// snow are mostly 0 too, but they have more digits.
bool are_codes(const std::map<std::string_view, std::size_t>& counts, std::size_t rows) {
  std::size_t filled = 0;
  std::pair<std::size_t, std::string_view> usual;
  std::size_t digits = 0;
  for (const auto& [code, count] : counts) {
    if (!std::all_of(code.begin(), code.end(), is_digit)) return false;
    filled += count;
    usual = std::max(usual, {count, code});
    digits = std::max(digits, code.size());
  }
  if (counts.size() <= 4) return true;
  if (10 * filled < rows) return digits <= 2;
  return 4 * usual.first >= 3 * filled && (usual.second != "0" || digits == 1);
}

column_info describe(row_span rows, std::size_t j) {
  std::map<cell_kind, double> kinds;
  std::array<double, 3> steps{};  // up, down, and up by one
  std::map<std::string_view, std::size_t> codes;
  column_info info;
  double last = std::nan("");
  for (const record& row : rows) {
    const cell_kind kind = kind_of(row[j]);
    if (kind != cell_kind::missing) ++kinds[kind];
    const auto number = parse_number(without_bound(row[j]), '.');
    info.has_numbers = info.has_numbers || kind == cell_kind::number ||
                       (kind == cell_kind::text && is_marked_number(row[j]));
    info.has_decimal_commas = info.has_decimal_commas || (kind == cell_kind::number && !number);
    const double here = number && *number == std::floor(*number) ? *number : std::nan("");
    steps[0] += here > last ? 1 : 0;
    steps[1] += here < last ? 1 : 0;
    steps[2] += here == last + 1 ? 1 : 0;
    last = here;
    if (kind == cell_kind::number) ++codes[row[j]];
  }
  info.holds_codes = are_codes(codes, rows.size());
  const auto count = static_cast<double>(rows.size());
  double most = 0;
  for (const auto& [kind, n] : kinds) {
    info.filled += n / count;
    if (n > most) std::tie(info.kind, most) = std::pair{kind, n};
  }
  info.runs_on = std::max(steps[0], steps[1]) >= 0.85 * (count - 1);
  info.counts_rows = steps[2] == count - 1 && is_one_of(rows.front()[j], {"0", "1"});
  return info;
}

std::vector<column_info> describe_all(row_span rows, std::size_t width) {
  std::vector<column_info> columns;
  for (std::size_t j = 0; j < width; ++j) columns.push_back(describe(rows, j));
  return columns;
}

// A quantile of some count over the rows, at so many fifths.
template <class Count>
std::size_t fifth_of(row_span rows, std::size_t fifths, Count count_of) {
  std::vector<std::size_t> counts;
  for (const record& row : rows) counts.push_back(count_of(row));
  std::sort(counts.begin(), counts.end());
  return counts[counts.size() * fifths / 5];
}

// The number of cells that four rows in five do not exceed.
std::size_t usual_width(row_span rows) {
  return fifth_of(rows, 4, [](const record& row) { return row.cells.size(); });
}

// Widens a table to take in any last columns that few rows fill but most leave a place for.
std::size_t with_sparse_columns(row_span rows, std::size_t width) {
  const std::size_t places = fifth_of(rows, 1, [](const record& row) { return row.written; });
  for (const record& row : rows) {
    if (row.cells.size() <= places) width = std::max(width, row.cells.size());
  }
  return width;
}

// Between spaces, a last column of flags shows only in the rows that have one.
bool ends_in_flags(row_span rows, std::size_t names) {
  return std::any_of(rows.begin(), rows.end(), [&](const record& row) {
    return row.cells.size() == names && kind_of(row.cells.back()) == cell_kind::text &&
           !row.cells.back().starts_with('#');
  });
}

bool heads_times(std::string_view cell, const column_info& column) {
  if (!column.runs_on && column.kind != cell_kind::date) return false;
  return role_of(cell) != time_role::none || mentions(cell, {"year", "date"});
}

// Whether the row's first telling cell, or most of them, read as the body's do.
bool looks_like_data(const record& row, const std::vector<column_info>& body) {
  int telling = 0;
  int read = 0;
  int marked = 0;
  for (std::size_t j = 0; j < body.size(); ++j) {
    if (!is_readable(body[j].kind)) continue;
    const cell_kind kind = kind_of(row[j]);
    // A month's name may head a column of numbers.
    const bool fits = kind == cell_kind::missing ? body.size() == 1
                      : kind == cell_kind::month ? body[j].kind == kind
                                                 : is_readable(kind);
    if (telling++ == 0 && fits) return true;
    // The names of stations and of durations may be numbers, but that of their time is not.
    if (telling == 1 && heads_times(row[j], body[j])) return false;
    read += fits ? 1 : 0;
    marked += !fits && telling == 1 && is_marked_number(row[j]) ? 1 : 0;
  }
  return 2 * read > telling || (marked > 0 && read + marked == telling);
}

// How strongly a row suggests a header; 0 if it cannot be one.
int header_score(const record& row, std::size_t width, const std::vector<std::string>& wanted) {
  const auto named = static_cast<std::size_t>(
      std::count_if(row.cells.begin(), row.cells.end(), [](auto cell) { return !cell.empty(); }));
  int score = 0;
  for (const std::string_view cell : row.cells) {
    if (kind_of(cell) != cell_kind::text && kind_of(cell) != cell_kind::month) continue;
    const auto matches = [&](const std::string& name) {
      return lowercase(name) == lowercase(cell);
    };
    if (std::any_of(wanted.begin(), wanted.end(), matches)) score += 4;
    if (role_of(cell) != time_role::none || is_one_of(cell, {"value"})) score += 2;
  }
  // R leaves out the name of its column of row names. A title has one cell, and names no column.
  if (row.cells.size() + 1 < width ||
      (named == 1 && width > 1 && score == 0 && row.cells.size() < width))
    return 0;
  return score + 1;
}

// A row of units under the header, or the row of formats (5s, 10d) in the USGS's files.
bool is_second_header(const record& row) {
  const auto is_text = [](std::string_view cell) { return !is_readable(kind_of(cell)); };
  return std::all_of(row.cells.begin(), row.cells.end(), is_text) &&
         (row.cells.size() > 1 || row[0].starts_with('(') || row[0].starts_with('['));
}

bool is_format_row(const record& row) {
  return std::all_of(row.cells.begin(), row.cells.end(), [](std::string_view cell) {
    return cell.size() > 1 && cell.find_first_not_of("0123456789") == cell.size() - 1 &&
           is_letter(cell.back());
  });
}

// Whether a row holds the units of the names above it, although some of them look like names too.
bool holds_units(const record& row, const record& above) {
  const auto is_unit = [](std::string_view cell) {
    return cell.find_first_of("/%[") != std::string_view::npos || cell.starts_with("deg") ||
           is_one_of(cell, {"m", "cm", "mm", "ft", "s", "sec", "hpa", "nmi", "mi"});
  };
  const auto count = [&](const record& r) {
    return std::count_if(r.cells.begin(), r.cells.end(), is_unit);
  };
  const auto times = std::count_if(row.cells.begin(), row.cells.end(), [](std::string_view cell) {
    return role_of(cell) != time_role::none;
  });
  return row.cells.size() == above.cells.size() && times > 0 &&
         2 * count(row) + times >= std::ssize(row.cells) - 2 && count(row) > 0 &&
         row.cells != above.cells &&
         std::all_of(
             above.cells.begin(), above.cells.end(),
             [](std::string_view cell) { return !cell.empty() && !is_readable(kind_of(cell)); }) &&
         std::any_of(above.cells.begin(), above.cells.end(),
                     [](std::string_view cell) { return role_of(cell) != time_role::none; });
}

// The header among the rows above the data; the last of equals.
std::optional<std::size_t> find_header(row_span above, std::size_t width,
                                       const std::vector<std::string>& wanted) {
  std::optional<std::size_t> header;
  int best = 1;
  for (std::size_t i = above.size() - std::min<std::size_t>(above.size(), 3); i < above.size();
       ++i) {
    const bool is_units = is_format_row(above[i]) || (i > 0 && holds_units(above[i], above[i - 1]));
    const int score = is_units ? 0 : header_score(above[i], width, wanted);
    if (score < best) continue;
    header = i;
    best = score;
  }
  return header;
}

void name_columns(layout& file, row_span body) {
  const std::size_t width = usual_width(body);
  file.columns = describe_all(body, file.header.empty() && file.delimiter != ' '
                                        ? with_sparse_columns(body, width)
                                        : std::max(width, file.header.size()));
  const bool has_row_names =
      file.header.size() + 1 == width && (file.columns[0].counts_rows || body.front().first_quoted);
  if (!file.header.empty() && !has_row_names) file.columns.resize(file.header.size());
  for (std::size_t j = 0; j < file.columns.size(); ++j) {
    column_info& column = file.columns[j];
    if (!file.header.empty() && (j > 0 || !has_row_names))
      column.name = unescaped(file.header[has_row_names ? j - 1 : j]);
    column.label = column.name.empty() ? "column " + std::to_string(j + 1) : column.name;
  }
  find_roles(file.columns, body);
}

}  // namespace

layout find_layout(std::string_view text, char delimiter, const std::vector<std::string>& wanted,
                   notices& notes) {
  std::vector<record> rows = sample_records(text, delimiter);
  std::vector<record> comments;
  std::copy_if(rows.begin(), rows.end(), std::back_inserter(comments),
               [](const record& row) { return row.comment; });
  std::erase_if(rows, [](const record& row) { return row.comment; });
  if (rows.empty()) throw input_error("the file holds no data");

  const row_span all(rows);
  const std::size_t width = usual_width(all.subspan(all.size() / 2));
  const std::vector<column_info> body = describe_all(all.subspan(all.size() / 2), width);
  auto first = static_cast<std::size_t>(
      std::find_if(rows.begin(), rows.end(),
                   [&](const record& row) { return looks_like_data(row, body); }) -
      rows.begin());
  if (first == rows.size())
    throw input_error(rows.back().line,
                      "no column holds numbers; this line starts " + shown(rows.back()[0]));
  // A preamble may hold a bare number or date: a clear header soon after it settles that.
  for (std::size_t i = first + 1; i < std::min(first + 30, rows.size() - 1); ++i) {
    const bool is_short = rows[first].cells.size() < width;
    if (is_short && !looks_like_data(rows[i], body) && header_score(rows[i], width, wanted) > 1)
      first = i + 1;
  }

  layout file{record_reader(text, delimiter).rows(), delimiter, 1, {}, {}, {}};
  auto header = find_header(all.first(first), width, wanted);
  // Between spaces, more words than columns are a title, or the long name of the second of two.
  if (header && delimiter == ' ' && rows[*header].cells.size() > width &&
      !(rows[*header].cells.size() == width + 1 && ends_in_flags(all.subspan(first), width + 1))) {
    std::vector<std::string_view>& words = rows[*header].cells;
    if (width == 2 && role_of(words[0]) != time_role::none) {
      words = {words[0], {words[1].data(), words.back().data() + words.back().size()}};
    } else if (header_score(rows[*header], width, wanted) == 1) {
      header.reset();
    }
  }
  if (header) {
    file.header = rows[*header].cells;
    std::size_t next = *header + 1;
    for (; next < first && is_second_header(rows[next]); ++next) {
      notes.push_back("line " + std::to_string(rows[next].line) +
                      " is taken for units or formats, and skipped");
    }
    file.first_line = rows[next - 1].line + 1;
  } else {
    file.first_line = rows[first].line;
    const record* names = nullptr;
    for (const record& comment : comments) {
      if (comment.line < file.first_line && (first == 0 || comment.line > rows[first - 1].line) &&
          comment.cells.size() == width && header_score(comment, width, wanted) > 1 &&
          (names == nullptr || !holds_units(comment, *names)))
        names = &comment;
    }
    if (names != nullptr) file.header = names->cells;
  }
  if (const std::size_t titles = header.value_or(first); titles > 0) {
    notes.push_back("the text down to line " + std::to_string(rows[titles - 1].line) +
                    " is taken for a title, and skipped");
  }
  name_columns(file, all.subspan(first));
  return file;
}

layout plain_layout(const cell_table& table, char delimiter) {
  std::vector<record> rows;
  std::size_t cells = 0;
  record row{.cells = {},
             .first_quoted = true};  // so that a column without a name is R's row names
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (rows.size() == sampled_rows || cells >= sampled_cells) break;
    table.get(i, row);
    if (!row.cells.empty()) rows.push_back(row);
    cells += row.cells.size();
  }
  if (rows.size() < 2) throw input_error("the file holds no data");
  layout file{table.rows(1), delimiter, rows[1].line, rows[0].cells, {}, {}};
  file.rows([&](const record& each) { file.first_line = std::min(file.first_line, each.line); });
  name_columns(file, row_span(rows).subspan(1));
  return file;
}

}  // namespace analyze
