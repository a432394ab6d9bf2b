#include "table.hpp"

#include "text.hpp"

namespace analyze {

void cell_table::add(std::size_t line, std::span<const std::string_view> cells) {
  rows_.push_back({line, letters_.size(), sizes_.size()});
  // As in any record, the empty cells at the end are left out.
  while (!cells.empty() && trimmed(cells.back()).empty()) cells = cells.first(cells.size() - 1);
  for (const std::string_view cell : cells) {
    letters_ += trimmed(cell);
    sizes_.push_back(static_cast<std::uint32_t>(trimmed(cell).size()));
  }
}

void cell_table::get(std::size_t i, record& row) const {
  const std::size_t end = i + 1 < rows_.size() ? rows_[i + 1].cell : sizes_.size();
  std::string_view rest = std::string_view(letters_).substr(rows_[i].letter);
  row.line = rows_[i].line;
  row.cells.clear();
  for (std::size_t k = rows_[i].cell; k < end; ++k) {
    row.cells.push_back(rest.substr(0, sizes_[k]));
    rest.remove_prefix(sizes_[k]);
  }
}

row_source cell_table::rows(std::size_t first) const {
  return [this, first](const row_visitor& visit) {
    record row;
    for (std::size_t i = first; i < size(); ++i) {
      get(i, row);
      visit(row);
    }
  };
}

}  // namespace analyze
