// A file of many series: stacked ones for --each, or one in each column for --each-column.
#pragma once

#include <functional>

#include "input.hpp"

namespace analyze {

/// A series that has yet to be read, so that a fault of its own stops no other.
struct named_series {
  std::string name;
  std::function<input()> read;  // It may be called from any thread.
};

struct network {
  std::vector<named_series> series;  // in the file's order
  // These concern the whole file, and are not repeated for each series.
  notices notes;
  notices warnings;
};

network read_each(std::string bytes, const read_options& options);

}  // namespace analyze
