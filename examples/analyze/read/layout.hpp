// Where a file's header and data are, and which columns to read.
#pragma once

#include "cells.hpp"
#include "table.hpp"

namespace analyze {

/// The part of a time that a column holds.
enum class time_role { none, year, month, day, day_of_year, date, hour, minute };

struct column_info {
  std::string name;                     // empty without a header
  std::string label;                    // the name, or "column 2"
  cell_kind kind = cell_kind::missing;  // of most of its sampled cells
  double filled = 0;                    // the share of them that are not missing
  bool counts_rows = false;             // 1, 2, 3, ... or 0, 1, 2, ...
  bool runs_on = false;                 // whole numbers that mostly rise, or mostly fall
  bool resembles_time = false;          // although it cannot be read as one
  bool has_decimal_commas = false;
  bool holds_codes = false;          // whole numbers that seldom vary, as flags are
  bool has_numbers = false;          // bare, or with a flag or a unit
  time_role role = time_role::none;  // by its name, or by its name and its cells together
};

/// Some of the flags that may stand beside a value, or all of them.
class flag_set {
 public:
  void add(std::string_view flag) {
    constexpr std::size_t most = 100;  // a column with more kinds than this holds no flags
    if (names_.size() < most && !contains(flag)) names_.emplace_back(flag);
  }
  void add_all() { has_all_ = true; }
  bool contains(std::string_view flag) const {
    return has_all_ || std::find(names_.begin(), names_.end(), flag) != names_.end();
  }

 private:
  std::vector<std::string> names_;
  bool has_all_ = false;
};

/// What an agency's format knows of its table, and no flag can say.
struct format_facts {
  std::vector<std::size_t> historic_lines;  // of the peaks that it marks as historic
  bool merges_zeros = false;                // whether a 0 holds until the next row
  bool has_fixed_sites = false;             // whether two sites are never one that moved
  // The reader warns of a rare flag on an extremum, unless the format has acted on it.
  flag_set explained_flags;
};

struct layout {
  row_source rows;  // with any comments and titles
  char delimiter = ',';
  std::size_t first_line = 1;  // of the data
  std::vector<std::string_view> header;
  std::vector<column_info> columns;
  format_facts facts;
};

/// `wanted` are column names from the flags, which mark the header among other lines.
layout find_layout(std::string_view text, char delimiter, const std::vector<std::string>& wanted,
                   notices& notes);

/// The layout of a table that is a header and rows. The file's delimiter hints at its decimal mark.
layout plain_layout(const cell_table& table, char delimiter);

/// Gives each column the part of a time that it holds, as its name and the rows show it.
void find_roles(std::vector<column_info>& columns, std::span<const record> rows);

/// The part of a time that a name alone stands for.
time_role role_of(std::string_view name);

/// The same for the hour and the minute, whose short names may also mean a height or a unit.
time_role clock_role_of(std::string_view name);

/// A condition of --where. The condition =* admits every row.
struct row_filter {
  std::size_t column;
  std::string value;
  bool excludes = false;

  bool admits(const record& row) const;
};

/// Positions among the layout's columns.
struct selection {
  std::size_t value = 0;
  std::vector<std::size_t> time;  // none, or a date or its parts, and then a clock or its parts
  std::vector<std::size_t> covariates;
  std::vector<row_filter> filters;
  std::optional<std::size_t> each;  // the column of --each
  std::vector<std::size_t> values;  // all that --each-column reads; otherwise just `value`

  bool admits(const record& row) const;
  /// The filters that name the rows to keep, and not those to leave out.
  std::vector<row_filter> choosing_filters() const;
};

/// Whether a column's name is that of a quality flag.
bool is_named_as_flag(const column_info& column);

selection select_columns(const layout& file, const read_options& options, notices& notes);

}  // namespace analyze
