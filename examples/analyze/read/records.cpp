#include "records.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "cells.hpp"
#include "text.hpp"

namespace analyze {
namespace {

struct tally {
  int good = 0;
  int bad = 0;
};

tally try_delimiter(std::string_view text, char delimiter) {
  const std::vector<record> rows = sample_records(text, delimiter);
  tally count;
  // The later half, to stay clear of any preamble.
  for (std::size_t i = rows.size() / 2; i < rows.size(); ++i) {
    if (rows[i].comment) continue;
    for (const std::string_view cell : rows[i].cells) {
      const cell_kind kind = kind_of(cell);
      if (kind != cell_kind::missing) ++(kind == cell_kind::text ? count.bad : count.good);
    }
  }
  return count;
}

// Rows such as 3,52 are one number, unless a header names two columns or the first counts on.
bool is_one_column_with_decimal_commas(std::string_view text) {
  std::map<int, int> steps;
  int rows = 0;
  double last = 0;
  std::size_t header_cells = 0;
  record split;
  for (const record& row : sample_records(text, no_delimiter)) {
    if (row.comment || is_missing_word(row[0])) continue;
    record_reader(row[0], ',').next(split);
    const auto number = parse_number(without_bound(row[0]), ',');
    if (!number && rows == 0 && kind_of(split[0]) == cell_kind::text)
      header_cells = split.cells.size();
    if (!number && split.cells.size() > 1 && kind_of(split[0]) != cell_kind::text) return false;
    if (!number) continue;
    const double whole = parse_number(split[0], '.').value_or(0);
    if (rows++ > 0) ++steps[whole > last ? 1 : whole < last ? -1 : 0];
    last = whole;
  }
  return header_cells < 2 && std::max(steps[1], steps[-1]) < 0.85 * (rows - 1);
}

// Rows such as "1 230" are one number, unless their first parts count on, as years and ranks do.
// `example` is set to any such row.
bool counts_on_before_spaces(std::string_view text, std::string_view& example) {
  std::map<double, int> steps;
  int rows = 0;
  double last = NAN;
  for (const record& row : sample_records(text, no_delimiter)) {
    const std::size_t space = row[0].find(' ');
    const auto first = parse_number(row[0].substr(0, space), '.');
    if (row.comment || !first) continue;
    ++rows;
    if (space == std::string_view::npos) continue;
    if (example.empty() && (parse_number(row[0], '.') || parse_number(row[0], ',')))
      example = row[0];
    if (std::abs(*first - last) > 0) ++steps[*first - last];
    last = *first;
  }
  return !example.empty() && std::any_of(steps.begin(), steps.end(), [&](const auto& step) {
    return step.second > 1 && 3 * step.second >= 2 * (rows - 1);
  });
}

}  // namespace

std::size_t record_reader::after_spaces(std::size_t from) const {
  while (from < rest_.size() && (rest_[from] == ' ' || (rest_[from] == '\t' && delimiter_ != '\t')))
    ++from;
  return from;
}

std::string_view record_reader::take_cell(bool& quoted) {
  rest_.remove_prefix(after_spaces(0));
  quoted = false;
  if (rest_.starts_with('"') || rest_.starts_with('\'')) {
    // A quote that does not close at the end of a cell, and soon, is ordinary text.
    const char quote = rest_.front();
    const std::string_view near = rest_.substr(
        0, quote == '"' ? 4096 : std::min<std::size_t>(rest_.substr(0, 256).find('\n'), 256));
    std::size_t close = near.find(quote, 1);
    while (close != std::string_view::npos && close + 1 < near.size() && near[close + 1] == quote)
      close = near.find(quote, close + 2);
    const std::size_t end = close == std::string_view::npos ? 0
                            : delimiter_ == ' '             ? close + 1
                                                            : after_spaces(close + 1);
    if (end > 0 && (end == rest_.size() || rest_[end] == '\n' || is_delimiter(rest_[end]))) {
      const std::string_view cell = rest_.substr(1, close - 1);
      line_ += std::count(cell.begin(), cell.end(), '\n');
      rest_.remove_prefix(end);
      quoted = true;
      return trimmed(cell);
    }
  }
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != '\n' && !is_delimiter(rest_[end])) ++end;
  const std::string_view cell = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return trimmed(cell);
}

bool record_reader::next(record& row) {
  row.cells.clear();
  if (rest_.empty()) return false;
  row.line = line_;
  rest_.remove_prefix(after_spaces(0));
  // A spreadsheet's own errors, such as #N/A and #DIV/0!, are cells.
  const bool is_error = rest_.starts_with("#N/A") ||
                        rest_.substr(0, 8).find('!') < rest_.substr(0, 8).find_first_of(" \n");
  row.comment = (rest_.starts_with('#') && !is_error) || rest_.starts_with('%') ||
                rest_.starts_with("//") || rest_.starts_with("```");
  if (row.comment) rest_.remove_prefix(std::min(rest_.find_first_not_of("#%/"), rest_.size()));
  const std::string_view whole = rest_;
  if (row.comment)
    rest_ = rest_.substr(0, rest_.find('\n'));  // its quotes must not reach into later lines
  const std::size_t comment_size = rest_.size();

  for (bool more = true; more;) {
    bool quoted = false;
    row.cells.push_back(take_cell(quoted));
    if (row.cells.size() == 1) row.first_quoted = quoted;
    more = !rest_.empty() && rest_.front() != '\n';
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  if (row.comment) rest_ = whole.substr(std::min(comment_size + 1, whole.size()));
  row.written = row.cells.size();
  row.comment = row.comment || (row.first_quoted && row[0].starts_with("# "));
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  ++line_;
  return true;
}

row_source record_reader::rows() const {
  return [start = *this](const row_visitor& visit) {
    record_reader reader = start;
    for (record row; reader.next(row);) visit(row);
  };
}

std::vector<record> sample_records(std::string_view text, char delimiter) {
  std::vector<record> rows;
  record_reader reader(text, delimiter);
  std::size_t cells = 0;
  std::size_t kept = 0;
  for (record row; kept < sampled_rows && cells < sampled_cells && reader.next(row);) {
    if (row.cells.empty()) continue;
    // Of a run of comments only the last two matter: they may hold the names and their units.
    if (row.comment && rows.size() > 1 && rows.back().comment && rows.end()[-2].comment)
      rows.erase(rows.end() - 2);
    rows.push_back(row);
    if (row.comment) continue;
    ++kept;
    cells += row.cells.size();
  }
  return rows;
}

char find_delimiter(std::string_view text, const std::string& flag, notices& notes) {
  const std::map<std::string, char> named{{"comma", ','}, {"semicolon", ';'},
                                          {"tab", '\t'},  {"pipe", '|'},
                                          {"space", ' '}, {"none", no_delimiter}};
  if (!flag.empty()) return named.at(flag);
  char best = '\t';
  tally most = try_delimiter(text, best);
  for (const char delimiter : {';', '|', ','}) {
    // A file of one column reads alike under them all; the comma is then the plainest name for it.
    const tally count = try_delimiter(text, delimiter);
    if (count.good > most.good ||
        (count.good == most.good &&
         text.substr(0, max_line_bytes).find(best) == std::string_view::npos)) {
      best = delimiter;
      most = count;
    }
  }
  // Spaces also stand inside names and dates, so they must do better than merely split more.
  const tally spaces = try_delimiter(text, ' ');
  if (spaces.good > most.good &&
      (spaces.bad < most.bad || (spaces.bad == most.bad && 2 * most.good < spaces.good)))
    return ' ';
  std::string_view grouped;
  if (counts_on_before_spaces(text, grouped)) return ' ';
  if (!grouped.empty() && spaces.good > most.good / 2) {
    notes.push_back(
        "a line such as " + shown(grouped) +
        " is read as one number; if the space parts two columns, give --delimiter space");
  }
  if (best == ',' && try_delimiter(text, no_delimiter).good < most.good &&
      is_one_column_with_decimal_commas(text)) {
    notes.emplace_back(
        "the file is read as one column with decimal commas; if it has two, give --delimiter "
        "comma");
    return no_delimiter;
  }
  return best;
}

}  // namespace analyze
