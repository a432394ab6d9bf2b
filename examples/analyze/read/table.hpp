// Rows of cells that are held in memory. An agency's format hands its rows over as such a table,
// and --each makes one for each series.
#pragma once

#include <cstdint>

#include "records.hpp"

namespace analyze {

/// It owns its cells, and each row keeps the line of the file that it came from.
class cell_table {
 public:
  void add(std::size_t line, std::span<const std::string_view> cells);

  std::size_t size() const { return rows_.size(); }

  /// Sets `row` to views of row i, which hold until the table changes or moves.
  void get(std::size_t i, record& row) const;

  /// The rows from `first` on. The result refers to this table.
  row_source rows(std::size_t first = 0) const;

 private:
  struct row_start {
    std::size_t line;
    std::size_t letter;  // the place of its first cell in `letters_`
    std::size_t cell;    // and in `sizes_`
  };

  std::string letters_;               // of all cells, end to end
  std::vector<std::uint32_t> sizes_;  // of each cell
  std::vector<row_start> rows_;
};

}  // namespace analyze
