// Text to rows of cells.
#pragma once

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

/// The delimiter of a file with one column. A space stands for any run of spaces and tabs.
inline constexpr char no_delimiter = '\n';

class record_reader {
 public:
  /// If the text was made from a file, `origins` has the file's line for each of its own.
  record_reader(std::string_view text, char delimiter, std::span<const std::size_t> origins = {})
      : rest_(text), delimiter_(delimiter), origins_(origins) {}

  /// Returns false at the end. A comment's cells come without its leading mark.
  bool next(record& row);
  char delimiter() const { return delimiter_; }

 private:
  std::string_view take_cell(bool& quoted);
  bool is_delimiter(char c) const { return c == delimiter_ || (delimiter_ == ' ' && c == '\t'); }
  std::size_t after_spaces(std::size_t from) const;

  std::string_view rest_;
  char delimiter_;
  std::span<const std::size_t> origins_;
  std::size_t line_ = 1;
};

/// The first rows, comments included, from which the layout is detected.
std::vector<record> sample_records(std::string_view text, char delimiter);

/// The delimiter that `flag` names, or else the one under which most cells can be read.
char find_delimiter(std::string_view text, const std::string& flag, notices& notes);

}  // namespace analyze
