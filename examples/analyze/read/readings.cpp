#include "readings.hpp"

#include <algorithm>
#include <numeric>

#include "common/format.hpp"

namespace analyze {
namespace {

namespace chrono = std::chrono;

// Puts the rows with these places, in this order, where all of them stood.
void pick_rows(observations& rows, const std::vector<std::size_t>& places) {
  const auto pick = [&]<class T>(std::vector<T>& all) {
    if (all.empty()) return;
    std::vector<T> picked;
    picked.reserve(places.size());
    for (const std::size_t i : places) picked.push_back(all[i]);
    all = std::move(picked);
  };
  pick(rows.when.dates);
  pick(rows.values);
  pick(rows.bounds);
  pick(rows.lines);
  for (std::vector<double>& x : rows.covariates) pick(x);
}

// Clocks go back in the small hours of one night a year: in autumn, which may be the south's.
bool may_clocks_go_back(chrono::sys_seconds when) {
  const auto day = chrono::floor<chrono::days>(when);
  const unsigned month{chrono::year_month_day(day).month()};
  return (when - day < chrono::hours(4) || when - day >= chrono::hours(23)) &&
         ((month >= 2 && month <= 5) || (month >= 9 && month <= 11));
}

// The readings of one block.
struct reading_span {
  chrono::sys_seconds first = chrono::sys_seconds::max();
  chrono::sys_seconds last = chrono::sys_seconds::min();
  chrono::seconds longest_step{};
  long count = 0;

  double mean_step() const {
    return static_cast<double>((last - first).count()) / static_cast<double>(count - 1);
  }
};

}  // namespace

void merge_repeated_hours(observations& rows, const read_options& options, notices& notes) {
  const std::vector<chrono::sys_seconds>& when = rows.when.dates;
  if (when.size() < 24 ||
      std::adjacent_find(when.begin(), when.end(), std::greater_equal()) == when.end())
    return;
  const std::vector<std::size_t> order = time_order(when);
  std::vector<std::size_t> dropped;
  std::optional<chrono::sys_seconds> night;  // the start of the latest hour that stood twice
  std::size_t hourly = 0;
  for (std::size_t k = 1; k < order.size(); ++k) {
    const std::size_t a = order[k - 1];
    const std::size_t b = order[k];
    if (when[b] != when[a]) {
      hourly += when[b] - when[a] <= chrono::hours(1) ? 1 : 0;
      continue;
    }
    if (!night || when[b] - *night > chrono::days(300)) night = when[b];
    const bool is_third = k > 1 && when[order[k - 2]] == when[b];
    if (!may_clocks_go_back(when[b]) || when[b] - *night >= chrono::hours(1) || is_third) return;
    const double change = (options.minima ? -1 : 1) * (rows.values[b] - rows.values[a]);
    dropped.push_back(change > 0 || std::isnan(rows.values[a]) ? a : b);
  }
  if (dropped.empty() || 2 * hourly < order.size()) return;
  std::sort(dropped.begin(), dropped.end());
  notes.push_back(
      "an hour stands twice near line " + std::to_string(rows.lines[dropped.front()]) +
      ", as when the clocks go back; of each such time, the more extreme reading is kept");
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (!std::binary_search(dropped.begin(), dropped.end(), i)) kept.push_back(i);
  }
  pick_rows(rows, kept);
}

void spread_zeros(observations& rows, const read_options& options, notices& notes) {
  const std::vector<chrono::sys_seconds>& when = rows.when.dates;
  chrono::seconds step = chrono::days(1);
  for (std::size_t i = 1; i < when.size(); ++i) {
    if (when[i] > when[i - 1]) step = std::min(step, when[i] - when[i - 1]);
  }
  if (options.interval_hours > 0) step = interval_of(options);
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < when.size(); ++i) {
    const bool is_spell = rows.values[i] == 0 && i + 1 < when.size();
    const auto count =
        static_cast<std::size_t>(std::max<long>(is_spell ? (when[i + 1] - when[i]) / step : 1, 1));
    if (places.size() + count > max_rows) {
      throw input_error(
          rows.lines[i],
          "with its dry spells written out, the series passes the limit of 20,000,000 "
          "readings here: cut the file short of this line");
    }
    places.insert(places.end(), count, i);
  }
  if (places.size() <= when.size()) return;
  pick_rows(rows, places);
  for (std::size_t k = 1; k < places.size(); ++k) {
    if (places[k] == places[k - 1]) rows.when.dates[k] = rows.when.dates[k - 1] + step;
  }
  notes.emplace_back("the file merges dry spells, so each 0 is taken to hold until the next row");
}

std::string coverage_cure(const observations& rows, const raw_blocks& raw,
                          const read_options& options) {
  const auto is_short = [&](double coverage) { return options.falls_short(coverage); };
  const auto count = std::count_if(raw.coverage.begin(), raw.coverage.end(), is_short);
  if (count == 0) return "";
  std::vector<reading_span> spans(raw.coverage.size());
  for (const std::size_t i : time_order(rows.when.dates)) {
    if (raw.block_of_row[i] < 0 || std::isnan(rows.values[i])) continue;
    reading_span& span = spans[raw.block_of_row[i]];
    const chrono::sys_seconds when = rows.when.dates[i];
    if (span.count++ > 0) span.longest_step = std::max(span.longest_step, when - span.last);
    span.first = std::min(span.first, when);
    span.last = when;
  }
  // A block that is read evenly, over as long a time as any other, is only read less often.
  double widest = 0;
  for (const reading_span& span : spans) {
    if (span.count > 1)
      widest = std::max(widest, span.mean_step() * static_cast<double>(span.count));
  }
  const auto is_sparse = [&](std::size_t t) {
    if (t >= spans.size() || !is_short(raw.coverage[t]) || spans[t].count < 2) return false;
    const double step = spans[t].mean_step();
    return static_cast<double>(spans[t].longest_step.count()) < 2.5 * step &&
           step * static_cast<double>(spans[t].count) > 0.85 * widest;
  };
  double step = 0;
  for (std::size_t t = 0; t < spans.size(); ++t) {
    // Among a few readings, as in a year of months, two holes can look like that too.
    if (is_sparse(t) && (spans[t].count >= 30 || (is_sparse(t + 1) && is_sparse(t + 2))))
      step = std::max(step, spans[t].mean_step());
  }
  if (step > 0) {
    return "If the spacing of the readings changed, --interval " +
           common::significant(step / 3600, 3) + " keeps those that are read less often";
  }
  // Both ends of a record are mostly part blocks.
  if (count < std::min<long>(3, std::ssize(spans)) || 3 * count < std::ssize(spans)) return "";
  return "If the file lists events, and not regular readings, give --min-coverage 0. If the "
         "spacing "
         "of its readings changed, give the longest as --interval";
}

}  // namespace analyze
