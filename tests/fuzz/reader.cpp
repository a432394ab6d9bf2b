// libFuzzer's entry for the reader, which must either read a file or refuse it. See ./dev fuzz.
#include <cstdint>
#include <cstdlib>

#include "read/each.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  const unsigned flags = data[0] + 256U * data[1];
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
  if (has(8)) options.block = has(2) ? "month" : "season";
  if (has(9)) options.mean_over = 2;
  if (has(10)) options.where = {has(2) ? "2!=1" : "1=a"};
  if (has(11) && has(12)) options.layout = has(2) ? "year-by-month" : "year-day-by-month";
  if (has(13)) options.skip = 1;
  if (has(11) && !has(12) && has(2)) options.layout = "list";
  if (has(14)) options.absent = 0;
  if (has(14)) options.interval_hours = 24 * 20;  // or two dates could stand for millions of rows
  if (has(15)) options.each = has(0) ? "1" : "";
  options.each_column = has(15) && !has(0);
  const auto check = [](const analyze::input& found) {
    if (found.bounds.front().is_gap() || found.bounds.back().is_gap()) std::abort();
  };
  try {
    if (!has(15)) check(analyze::read_input({data + 2, data + size}, options));
    if (!has(15)) return 0;
    const analyze::network all = analyze::read_each({data + 2, data + size}, options);
    for (const analyze::named_series& one : all.series) check(one.read());
  } catch (const analyze::input_error&) {
    // A refusal is a right answer.
  }
  return 0;
}
