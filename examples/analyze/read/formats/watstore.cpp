// The USGS's peaks as WATSTORE cards, which PeakFQ reads. A card that starts with 3 is an annual
// peak: the station in columns 2-16, the date in 17-24, the flow in 25-31, its codes in 32-43,
// the gauge height in 44-51 and its codes in 52-55. Other cards describe the station, or are peaks
// over a threshold.
#include <algorithm>

#include "formats.hpp"
#include "read/text.hpp"

namespace analyze {

std::optional<plain_table> from_watstore(std::string_view text, const read_options& options) {
  plain_table table(options);
  table.add(0, {"site_no", "peak_dt", "peak_va", "peak_cd", "gage_ht", "gage_ht_cd"});
  record_reader reader(text, no_delimiter);
  for (record row; reader.next(row);) {
    const std::string_view card = row[0];
    if (row.comment || card.empty() || card.front() == '*') continue;
    const auto field = [&](std::size_t first, std::size_t last) {
      return trimmed(card.substr(std::min(first - 1, card.size()), last - first + 1));
    };
    const auto is_digits = [](std::string_view part) {
      return std::all_of(part.begin(), part.end(), is_digit);
    };
    const bool is_peak = card.front() == '3' && field(2, 9).size() == 8 && is_digits(field(2, 9)) &&
                         field(17, 20).size() == 4 && is_digits(field(17, 20));
    if (!is_peak) {
      if (std::string_view("ZHNYI24").find(card.front()) != std::string_view::npos &&
          is_digits(field(2, 9)))
        continue;
      if (table.cells.size() == 1) return {};
      throw input_error(row.line, "this is not a card of WATSTORE: correct it");
    }
    std::string date(field(17, 20));
    for (const std::string_view part : {field(21, 22), field(23, 24)})
      date.append("-").append(2 - part.size(), '0').append(part);
    table.add(row.line,
              {field(2, 16), date, field(25, 31), field(32, 43), field(44, 51), field(52, 55)});
  }
  if (table.cells.size() == 1) return {};
  return with_usgs_rules(std::move(table), {});
}

}  // namespace analyze
