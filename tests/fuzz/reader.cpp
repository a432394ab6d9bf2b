// libFuzzer's entry for the reader, which must either read a file or refuse it. See ./dev fuzz.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "read/input.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const unsigned flags = data[0];
  const auto has = [flags](unsigned bit) { return ((flags >> bit) & 1U) != 0; };
  analyze::read_options options;
  if (has(0)) options.value = "2";
  if (has(1))
    options.time = has(2) ? std::vector<std::string>{"1", "3"} : std::vector<std::string>{"1"};
  if (has(3)) options.block = has(2) ? "djf" : "water-year";
  if (has(4)) options.min_coverage = 0;
  if (has(5)) options.first_year = 1950;
  if (has(6)) options.covariates = {"3"};
  if (has(7)) options.date_order = "mdy";
  try {
    const analyze::input found = analyze::read_input({data + 1, data + size}, options);
    if (!std::isfinite(found.values.front()) || !std::isfinite(found.values.back())) std::abort();
  } catch (const analyze::input_error&) {
    // A refusal is a right answer.
  }
  return 0;
}
