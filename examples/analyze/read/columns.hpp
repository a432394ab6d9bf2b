// Whole columns of numbers and of times. What one cell leaves open, its column settles.
#pragma once

#include <chrono>

#include "layout.hpp"

namespace analyze {

struct column {
  std::string label;
  std::vector<std::string_view> cells;
  const std::vector<std::size_t>* lines;
  time_role role = time_role::none;

  input_error error(std::size_t row, const std::string& text) const;
};

/// NaN where a cell is missing. A cell such as <1500 or 180-300 is refused unless there is
/// `bounds`, which then gets those of every cell. Its value is a finite one of its ends.
std::vector<double> read_numbers(const column& c, const layout& file, const read_options& options,
                                 notices& notes, std::vector<block_bounds>* bounds = nullptr);

/// Makes NaN of the usual codes for missing, and of repeated values that stand apart as they do.
void drop_codes(std::vector<double>& values, const column& c, notices& notes);

/// One of the two is filled.
struct times {
  std::vector<long> years;  // or any other whole numbers that count blocks
  std::vector<std::chrono::sys_seconds> dates;
};

/// The columns stand as in `selection::time`.
times read_times(const std::vector<column>& columns, const read_options& options, notices& notes);

}  // namespace analyze
