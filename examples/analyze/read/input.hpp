// From a file as people have it to a series of block extrema.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "calendar.hpp"
#include "coverage.hpp"

namespace analyze {

// Well above real use; docs/input.md states them.
inline constexpr std::size_t max_file_bytes = std::size_t{1} << 30U;
inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20U;
inline constexpr std::size_t max_rows = 20'000'000;
inline constexpr long max_blocks = 1'000'000;

/// A fault of the input. The message says what settles it.
struct input_error : std::runtime_error {
  using std::runtime_error::runtime_error;
  input_error(std::size_t line, const std::string& text)
      : std::runtime_error("line " + std::to_string(line) + ": " + text) {}
};

/// A flag names a column that the file lacks.
struct unknown_column : input_error {
  using input_error::input_error;
};

/// Sentences on what the reader assumed or left out.
using notices = std::vector<std::string>;

/// Years in which only a block beyond some level would have been recorded.
struct historic_period {
  long first;
  long last;
  double level;
};

/// The flags that concern reading. An empty one is to be detected.
struct read_options {
  std::string value{};
  std::vector<std::string> time{};
  std::vector<std::string> covariates{};
  std::string delimiter{};
  std::string decimal{};
  std::string date_order{};
  std::optional<int> first_year{};
  std::vector<std::string> missing{};
  bool keep_codes = false;
  std::string block{};
  double min_coverage = 0.9;
  double interval_hours = 0;
  bool minima = false;
  std::size_t skip = 0;
  std::string layout{};
  std::vector<std::string> where{};  // each as COLUMN=VALUE or COLUMN!=VALUE
  int mean_over = 1;
  int sum_over = 1;
  std::optional<double> absent{};     // the value of the readings that have no row
  std::optional<double> threshold{};  // with one, each day is a block
  std::vector<historic_period> historic{};
  std::string each{};        // the column that names the series of each row
  bool each_column = false;  // whether each column of numbers is a series
  std::string covariate_file{};

  /// Whether a block has readings, but too few.
  bool falls_short(double coverage) const {
    return coverage > 0 && coverage < needed_weight(min_coverage);
  }

  /// The period that holds this year, if any does.
  const historic_period* period_of(long year) const {
    for (const historic_period& period : historic) {
      if (period.first <= year && year <= period.last) return &period;
    }
    return nullptr;
  }
};

struct dropped_block {
  long time;
  std::string reason;
};

/// What is known of a block. The two are equal for a value, and both infinite for a gap.
struct block_bounds {
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;

  bool is_gap() const { return lower == -HUGE_VAL && upper == HUGE_VAL; }
  bool is_open() const { return std::isinf(upper - lower); }
};

/// Consecutive blocks, with an observed one at each end.
struct input {
  long first_time = 1;
  std::vector<double> values;  // NaN for a gap, and for a block of which only bounds are known
  std::vector<block_bounds> bounds;  // of every block
  std::vector<std::vector<double>>
      covariates;                            // as in the options; they may run on into the future
  std::vector<std::string> covariate_names;  // as the file spells them
  std::vector<std::string> joined_names;     // those of them that come from --covariates
  std::map<std::string, std::string> covariate_numbers;  // their names, by their columns' numbers
  std::string value_column;
  std::vector<std::string> time_columns;
  std::string blocking;  // how the blocks were formed, if the rows were dated
  std::string rule;      // their --block, which a format may have chosen
  std::size_t rows = 0;
  std::vector<dropped_block> dropped;
  notices notes;
  notices warnings;  // on what may change the answer a lot
  block_calendar calendar;
  double days_per_year = 365.25;  // in season, if each day is a block
};

/// The bytes of a file, or of standard input for "-".
std::string read_bytes(const std::string& path);

inline bool is_netcdf(std::string_view start) {
  return start.size() >= 4 &&
         ((start.starts_with("CDF") && start[3] < ' ') || start.starts_with("\x89HDF"));
}

input read_input(std::string bytes, const read_options& options);

}  // namespace analyze
