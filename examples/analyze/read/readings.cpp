#include "readings.hpp"

#include <gevchain/empirical/detail/readings.hpp>

#include <algorithm>
#include <numeric>

#include "absent.hpp"
#include "common/format.hpp"
#include "rules.hpp"
#include "text.hpp"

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

// Clocks change in the small hours of a night in spring or autumn.
bool may_clocks_change(chrono::sys_seconds when) {
  const auto day = chrono::floor<chrono::days>(when);
  const unsigned month{chrono::year_month_day(day).month()};
  return (when - day < chrono::hours(4) || when - day >= chrono::hours(23)) &&
         ((month >= 2 && month <= 5) || (month >= 9 && month <= 11));
}

// The hour that is skipped in spring is no gap. It cannot be told from a missing hour, so it is
// closed only where no other is missing at such a time within half a year.
void close_skipped_hours(observations& rows, const std::vector<std::size_t>& order) {
  const auto step_to = [&](std::size_t k) {
    return rows.when.dates[order[k]] - rows.when.dates[order[k - 1]];
  };
  std::vector<chrono::sys_seconds> skips;
  for (std::size_t k = 2; k < order.size(); ++k) {
    const chrono::sys_seconds before = rows.when.dates[order[k - 1]];
    if (step_to(k) == step_to(k - 1) + chrono::hours(1) && step_to(k - 1).count() > 0 &&
        may_clocks_change(before))
      skips.push_back(before);
  }
  std::vector<chrono::sys_seconds> lone;
  std::copy_if(skips.begin(), skips.end(), std::back_inserter(lone), [&](chrono::sys_seconds t) {
    return std::upper_bound(skips.begin(), skips.end(), t + chrono::days(183)) -
               std::lower_bound(skips.begin(), skips.end(), t - chrono::days(183)) ==
           1;
  });
  for (const std::size_t i : order)
    rows.elapsed[i] -= chrono::hours(
        std::lower_bound(lone.begin(), lone.end(), rows.when.dates[i]) - lone.begin());
}

// The readings of one block.
struct reading_span {
  std::optional<chrono::sys_seconds> last;
  std::vector<chrono::seconds> steps;

  double mean_step() const {
    return static_cast<double>(std::reduce(steps.begin(), steps.end()).count()) /
           static_cast<double>(steps.size());
  }
  double length() const { return mean_step() * static_cast<double>(steps.size() + 1); }
  double usual_step() const {
    return static_cast<double>(gevchain::detail::lower_median(steps).count());
  }
  double longest_step() const {
    return static_cast<double>(std::max_element(steps.begin(), steps.end())->count());
  }
};

// In seconds, the spacing of those blocks that lack coverage only as they are read less often; or
// 0.
double sparse_step(const observations& rows, const raw_blocks& raw, const read_options& options) {
  std::vector<reading_span> spans(raw.coverage.size());
  for (const std::size_t i : time_order(rows.when.dates)) {
    if (raw.block_of_row[i] < 0 || std::isnan(rows.values[i])) continue;
    reading_span& span = spans[raw.block_of_row[i]];
    if (span.last) span.steps.push_back(rows.when.dates[i] - *span.last);
    span.last = rows.when.dates[i];
  }
  double widest = 0;
  double finest = HUGE_VAL;
  for (const reading_span& span : spans) {
    if (span.steps.empty()) continue;
    widest = std::max(widest, span.length());
    finest = std::min(finest, span.usual_step());
  }
  // Such a block is read evenly, over as long a time as any other. Holes leave the usual step
  // alone.
  const auto is_sparse = [&](std::size_t t) {
    if (t >= spans.size() || !options.falls_short(raw.coverage[t]) || spans[t].steps.empty())
      return false;
    const reading_span& span = spans[t];
    return span.longest_step() < 2.5 * span.mean_step() && span.length() > 0.85 * widest &&
           (span.usual_step() > 1.2 * finest || raw.coverage[t] < 0.7);
  };
  double step = 0;
  for (std::size_t t = 0; t < spans.size(); ++t) {
    // Among a few readings, as in a year of months, two holes can look like that too.
    if (is_sparse(t) && (spans[t].steps.size() >= 29 || (is_sparse(t + 1) && is_sparse(t + 2))))
      step = std::max(step, spans[t].mean_step());
  }
  return step;
}

// The --block of the months in which readings lie, if those leave out two in a row or more.
std::optional<std::string> observed_season(const observations& rows) {
  std::array<std::size_t, 12> counts{};
  for (std::size_t i = 0; i < rows.when.dates.size(); ++i) {
    const unsigned month{gevchain::detail::month_of(rows.when.dates[i]).month()};
    if (!std::isnan(rows.values[i])) ++counts.at(month - 1);
  }
  const std::size_t most = *std::max_element(counts.begin(), counts.end());
  const auto is_observed = [&](unsigned k) { return 2 * counts.at(k % 12) > most; };
  for (unsigned first = 0; first < 12; ++first) {
    if (!is_observed(first) || is_observed(first + 11)) continue;
    unsigned end = first;
    while (is_observed(end)) ++end;
    std::size_t outside = 0;
    for (unsigned k = end; k < first + 12; ++k) outside += counts.at(k % 12);
    if (end - first <= 10 && 10 * outside < most)
      return block_flag(chrono::month(first + 1), chrono::month((end - 1) % 12 + 1));
  }
  return {};
}

}  // namespace

void follow_clock_changes(observations& rows, notices& notes) {
  const std::vector<chrono::sys_seconds>& when = rows.when.dates;
  if (when.size() < 24 ||
      std::adjacent_find(when.begin(), when.end(), std::greater_equal()) == when.end())
    return;
  const std::vector<std::size_t> order = time_order(when);
  const bool is_newest_first = when.front() > when.back();
  std::vector<chrono::sys_seconds> nights;  // the start of each hour that stands twice
  std::vector<std::size_t> again;           // the later row of each such time
  std::size_t hourly = 0;
  for (std::size_t k = 1; k < order.size(); ++k) {
    const std::size_t a = order[k - 1];
    const std::size_t b = order[k];
    if (when[b] != when[a]) {
      hourly += when[b] - when[a] <= chrono::hours(1) ? 1 : 0;
      continue;
    }
    if (nights.empty() || when[b] - nights.back() > chrono::days(300)) nights.push_back(when[b]);
    const bool is_third = k > 1 && when[order[k - 2]] == when[b];
    if (!may_clocks_change(when[b]) || when[b] - nights.back() >= chrono::hours(1) || is_third)
      return;
    again.push_back(is_newest_first ? a : b);
  }
  if (again.empty() || 2 * hourly < order.size()) return;
  notes.push_back("an hour stands twice near line " + std::to_string(rows.lines[again.front()]) +
                  ", as when the clocks go back; it is read as two hours, one after the other");
  for (const chrono::sys_seconds t : when) {
    const auto past = std::upper_bound(nights.begin(), nights.end(), t - chrono::hours(1));
    rows.elapsed.push_back(t + chrono::hours(past - nights.begin()));
  }
  for (const std::size_t i : again) rows.elapsed[i] += chrono::hours(1);
  close_skipped_hours(rows, order);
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
  std::vector<double> short_ones = raw.coverage;
  std::erase_if(short_ones, [&](double coverage) { return !options.falls_short(coverage); });
  if (short_ones.empty()) return "";
  if (drops_most_windows(rows, options)) {
    const bool has_zeros = std::count(rows.values.begin(), rows.values.end(), 0.0) > 0;
    if (!has_zeros && !observed_season(rows)) return absent_cure;
  }
  const bool has_years =
      raw.coverage.size() > 1 && raw.unexpected.empty() && parse_rule(options.block).length == 0;
  if (const auto season = has_years ? observed_season(rows) : std::nullopt;
      season && *season != lowercase(options.block))
    return "The readings lie within the months of --block " + *season + ", which keeps them";
  if (const double step = sparse_step(rows, raw, options); step > 0) {
    return "If the spacing of the readings changed, --interval " +
           common::significant(step / 3600, 3) + " keeps those that are read less often";
  }
  // Both ends of a record are mostly part blocks.
  const std::size_t blocks = raw.coverage.size();
  if (short_ones.size() < std::min<std::size_t>(3, blocks) || 3 * short_ones.size() < blocks)
    return "";
  if (const double usual = gevchain::detail::lower_median(short_ones); usual >= 0.7) {
    return "--min-coverage " + common::significant(std::floor(20 * usual - 0.5) / 20) +
           " keeps most of them, though a block's extremum may have fallen in a hole";
  }
  return "If the file lists events, and not regular readings, give --min-coverage 0. If the "
         "spacing of its readings changed, give the longest as --interval. If it leaves out "
         "readings of 0, give --absent 0";
}

}  // namespace analyze
