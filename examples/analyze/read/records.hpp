// Text to rows of cells.
#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "input.hpp"

namespace analyze {

struct record {
  std::size_t line = 0;
  std::vector<std::string_view> cells;  // trimmed and unquoted, without empty ones at the end
  bool first_quoted = false;
  bool comment = false;
  std::size_t written = 0;  // the number of cells with those empty ones

  std::string_view operator[](std::size_t j) const { return j < cells.size() ? cells[j] : ""; }
};

using row_visitor = std::function<void(const record&)>;
/// Visits some rows in order, as often as it is called.
using row_source = std::function<void(const row_visitor&)>;

/// The delimiter of a file with one column. A space stands for any run of spaces and tabs.
inline constexpr char no_delimiter = '\n';

class record_reader {
 public:
  record_reader(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Returns false at the end. A comment's cells come without its leading mark.
  bool next(record& row);
  char delimiter() const { return delimiter_; }
  /// The rows that it has yet to read.
  row_source rows() const;

 private:
  std::string_view take_cell(bool& quoted);
  bool is_delimiter(char c) const { return c == delimiter_ || (delimiter_ == ' ' && c == '\t'); }
  std::size_t after_spaces(std::size_t from) const;

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

// The layout is detected from at most so many rows and cells.
inline constexpr std::size_t sampled_rows = 2000;
inline constexpr std::size_t sampled_cells = 1'000'000;

/// Those first rows, comments included.
std::vector<record> sample_records(std::string_view text, char delimiter);

/// The delimiter that `flag` names, or else the one under which most cells can be read.
char find_delimiter(std::string_view text, const std::string& flag, notices& notes);

}  // namespace analyze
