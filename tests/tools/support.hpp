// Ways to run the reader and the tool.
#pragma once

#include <nlohmann/json.hpp>

#include "common/format.hpp"
#include "read/input.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/shell.hpp"

namespace testing {

using nlohmann::json;

// Such as "1990: 3.5 - 1200", where a dash is a gap.
inline std::string series_of(const std::string& text, const analyze::read_options& options = {}) {
  const analyze::input data = analyze::read_input(text, options);
  std::string result = data.calendar.name(data.first_time) + ':';
  for (const double value : data.values) result.append(" ").append(common::significant(value));
  return result;
}

inline std::string notes_of(const std::string& text, const analyze::read_options& options = {}) {
  const analyze::input data = analyze::read_input(text, options);
  return common::joined(data.notes) + common::joined(data.warnings);
}

inline std::string refusal_of(const std::string& text, const analyze::read_options& options = {}) {
  return message_of<analyze::input_error>([&] { analyze::read_input(text, options); });
}

// A folder that holds the example series.
struct with_examples : workspace {
  with_examples() {
    for (const char* name : {"venice.csv", "portpirie.csv", "dover.csv", "nile_min.csv"})
      write(name, read_file(data_path(name)));
  }

  finished analyze(const std::string& arguments) const {
    return run(GEVCHAIN_BIN "gevchain-analyze " + arguments);
  }

  // All that is printed, without the breaks of its lines.
  std::string words(const std::string& arguments) const {
    return analyze(arguments + " 2>&1 | tr -s ' \\n' ' '").out;
  }

  json document(const std::string& arguments) const {
    const finished done = analyze(arguments + " --json");
    CAPTURE(done.err);
    REQUIRE(done.status == 0);
    return json::parse(done.out);
  }

  void refuses(const std::string& arguments, const std::string& reason) const {
    const finished done = analyze(arguments);
    CAPTURE(arguments);
    CHECK(done.status > 0);
    CHECK_THAT(done.err, says(reason));
  }
};

}  // namespace testing
