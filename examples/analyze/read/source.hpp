// A file whose layout has been found, from which series can be read.
#pragma once

#include "formats/formats.hpp"
#include "layout.hpp"

namespace analyze {

/// It cannot be copied or moved, because its layout refers to its text and its table.
class source {
 public:
  source(std::string bytes, const read_options& flags);
  source(const source&) = delete;
  source(source&&) = delete;
  source& operator=(const source&) = delete;
  source& operator=(source&&) = delete;
  ~source() = default;

  read_options options;  // the user's flags, and what the file's format says where they are silent
  layout file;
  selection chosen;
  // These concern the whole file.
  notices notes;
  notices warnings;

 private:
  std::string text_;
  cell_table table_;  // empty unless the file is in an agency's format
};

/// Forms a series from these rows and columns. Its notes and warnings follow those of `result`.
input read_series(const layout& file, const selection& chosen, const read_options& options,
                  input result);

}  // namespace analyze
