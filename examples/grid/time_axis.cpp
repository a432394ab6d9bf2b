#include "time_axis.hpp"

#include <limits>
#include <map>
#include <numeric>

#include "common/format.hpp"
#include "read/coverage.hpp"
#include "read/rules.hpp"

namespace grid {
namespace {

using analyze::percent;

constexpr long unused = std::numeric_limits<long>::min();

// Of the two in the middle it is the greater, so that a short block never sets the standard.
double upper_median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

// The places of the steps, from the earliest to the latest.
std::vector<std::size_t> order_in_time(const std::vector<time_step>& steps) {
  std::vector<std::size_t> order(steps.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](auto a, auto b) { return steps[a].day < steps[b].day; });
  return order;
}

// The median of the days from one step to the next, which is infinite for a single step.
double usual_interval(const std::vector<time_step>& steps, const std::vector<std::size_t>& order) {
  std::vector<double> gaps;
  for (std::size_t k = 1; k < order.size(); ++k)
    gaps.push_back(steps[order[k]].day - steps[order[k - 1]].day);
  return gaps.empty() ? HUGE_VAL : upper_median(gaps);
}

bool is_yearly_interval(double days) { return days > 200; }

double usual_length(const std::vector<time_step>& steps) {
  std::vector<double> lengths;
  lengths.reserve(steps.size());
  for (const time_step& step : steps) {
    if (step.has_bounds()) lengths.push_back(step.length);
  }
  return lengths.empty() ? 0 : upper_median(lengths);
}

// Among steps with bounds, those without are taken to be whole. If they are stamped at the same
// point of the year, month or day as the others, they also lie as far from their stamps.
std::vector<time_step> with_usual_bounds(std::vector<time_step> steps,
                                         const cf_calendar& calendar) {
  const double length = usual_length(steps);
  const auto model = std::find_if(steps.begin(), steps.end(), [&](const time_step& step) {
    return step.length == length && !std::isnan(step.stamp);
  });
  if (length == 0 || model == steps.end()) return steps;
  const double interval = usual_interval(steps, order_in_time(steps));
  const auto place = [&](double day) {
    return interval >= 28 ? calendar.months_at(day) / std::round(interval / 30.4) : day / interval;
  };
  for (time_step& step : steps) {
    if (step.has_bounds()) continue;
    const bool is_alike =
        std::abs(std::remainder(place(step.day) - place(model->stamp), 1.0)) < 0.1;
    step = {step.day + (is_alike ? model->day - model->stamp : 0), length};
  }
  return steps;
}

std::string date_text(const cf_calendar& calendar, double day) {
  const double month = std::floor(calendar.months_at(day));
  const auto into = static_cast<int>(day - calendar.day_at(month)) + 1;
  return analyze::block_calendar{12, 1}.name(static_cast<long>(month)) + (into < 10 ? "-0" : "-") +
         std::to_string(into);
}

void note_dropped(const std::vector<std::string>& dropped, const block_settings& settings,
                  time_axis& axis) {
  if (dropped.empty()) return;
  axis.notes.push_back("these blocks cover less than the " + percent(settings.min_coverage) +
                       " of --min-coverage, and are dropped: " + common::some_of(dropped));
}

// Turns the steps' times of blocks into places on the axis.
void count_from_first(time_axis& axis) {
  std::vector<long> used = axis.block;
  std::erase(used, unused);
  if (used.empty())
    throw std::runtime_error(
        "no block has the coverage that --min-coverage asks for; if the steps hold one season, "
        "name it with --block");
  const auto [first, last] = std::minmax_element(used.begin(), used.end());
  axis.first = *first;
  axis.blocks = *last - *first + 1;
  if (axis.blocks > 51 + 10 * used.size()) {
    throw std::runtime_error(
        "the times are too far apart to be years: give them units such as 'days since 1950-01-01'");
  }
  for (long& t : axis.block) t = t == unused ? -1 : t - axis.first;
}

// The first month of the block that holds a day, and the block's time, which is `unused` out of
// season.
std::pair<double, long> block_at(double day, const gevchain::block_rule& rule,
                                 const cf_calendar& calendar) {
  const double month = std::floor(calendar.months_at(day));
  const double start = month - std::fmod(month + 12e5 + 1 - unsigned{rule.first}, rule.spacing());
  const double naming = start + (rule.named_for_end ? rule.months() - 1 : 0);
  return {start, month - start >= rule.months() ? unused
                                                : std::lround(std::floor(naming / rule.spacing()))};
}

// The first month and the number of months of a step with bounds.
std::pair<long, long> months_of(const time_step& step, const cf_calendar& calendar) {
  // Bounds may be the stamps of a block's first and last month, and so lie within those months.
  const double first = std::floor(calendar.months_at(step.day - step.length / 2) + 0.1);
  const double end = std::ceil(calendar.months_at(step.day + step.length / 2) - 0.1);
  return {std::lround(first), std::clamp(std::lround(end - first), 1L, 12L)};
}

// Yearly steps cannot be cut anew, so a rule must be the one that made them. It then names them.
long named_by_rule(const time_step& step, bool is_usual, const cf_calendar& calendar,
                   const block_settings& settings) {
  const gevchain::block_rule rule = analyze::parse_rule(settings.block);
  const auto [start, time] = block_at(step.day, rule, calendar);
  if (rule.length == 0 && time != unused &&
      (!is_usual ||
       months_of(step, calendar) == std::pair<long, long>(std::lround(start), rule.months())))
    return time;
  throw std::runtime_error("the steps are a year apart, and their times are not those of --block " +
                           settings.block + ": leave the flag out");
}

void infer_rule(const time_step& step, long time, const cf_calendar& calendar, time_axis& axis) {
  const auto [first, count] = months_of(step, calendar);
  const auto name = [](long month) {
    return std::string("janfebmaraprmayjunjulaugsepoctnovdec")
        .substr(3 * ((month + 1'200'000) % 12), 3);
  };
  axis.rule = name(first) + '-' + name(first + count - 1);
  axis.rule_offset = std::lround(std::floor(static_cast<double>(first) / 12)) - time;
}

time_axis yearly_axis(const std::vector<time_step>& steps, const cf_calendar& calendar,
                      const block_settings& settings) {
  const double usual = usual_length(steps);
  time_axis axis;
  std::map<std::size_t, double> years;  // of the whole steps, with the share that has passed
  std::vector<std::string> dropped;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto [day, length, stamp] = steps[i];
    const std::string span =
        date_text(calendar, day - length / 2) + " to " + date_text(calendar, day + length / 2);
    if (usual > 0 && length > 1.25 * usual + 20)
      throw std::runtime_error("the step from " + span +
                               " is far longer than the others: leave it out");
    // Years differ by a day, so that much is never a shortfall.
    if (usual > 0 && length + 1 < settings.min_coverage * usual) {
      dropped.push_back(span + " (" + percent(length / usual) + ')');
    } else {
      years[i] = calendar.months_at(day) / 12;
    }
  }
  note_dropped(dropped, settings, axis);

  // Evenly spaced stamps may straddle New Year, as a winter's do. Others name their calendar year.
  double first = HUGE_VAL;
  for (const auto& [i, year] : years) first = std::min(first, year);
  const bool even = std::all_of(years.begin(), years.end(), [first](const auto& entry) {
    return std::abs(std::remainder(entry.second - first, 1.0)) < 0.25;
  });
  axis.block.assign(steps.size(), unused);
  const bool has_rule = !settings.block.empty() && settings.block != "year";
  axis.rule = settings.block;
  std::map<long, std::size_t> taken;
  for (const auto& [i, year] : years) {
    const bool is_usual = usual > 0 && steps[i].length == usual;
    if (has_rule) {
      axis.block[i] = named_by_rule(steps[i], is_usual, calendar, settings);
    } else {
      axis.block[i] =
          std::lround(even ? std::floor(first) + std::round(year - first) : std::floor(year));
      if (is_usual) infer_rule(steps[i], axis.block[i], calendar, axis);
    }
    if (const auto [other, fresh] = taken.emplace(axis.block[i], i); !fresh) {
      throw std::runtime_error("the steps of " + date_text(calendar, steps[other->second].day) +
                               " and " + date_text(calendar, steps[i].day) +
                               " fall in one year, although most are a year apart: leave one out");
    }
  }
  count_from_first(axis);
  return axis;
}

// `gaps` holds the days from each step to the next in time, and `interval` is the usual one.
time_axis grouped_axis(const std::vector<time_step>& steps, const std::vector<double>& gaps,
                       double interval, const cf_calendar& calendar,
                       const block_settings& settings) {
  const gevchain::block_rule rule = analyze::parse_rule(settings.block);
  const double months_apart = interval >= 28 ? std::round(interval / 30.4) : 0;
  if (months_apart > rule.months())
    throw std::runtime_error("--block " + settings.block +
                             " is shorter than the time between the steps");
  time_axis axis;
  const double length = std::min(usual_length(steps), interval);
  axis.calendar = analyze::calendar_of(rule);
  axis.rule = settings.block;
  std::map<long, std::pair<double, double>> weights;  // what each block has, and what would fill it
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto [start, time] = block_at(steps[i].day, rule, calendar);
    // A step counts for less if the next comes early, or its bounds are short. Whole 1024ths add up
    // alike in any order.
    const double share = std::min(std::max(gaps[i], steps[i].length) / interval,
                                  length > 0 ? steps[i].length / length : 1);
    axis.weight.push_back(share > 0.85 ? 1 : std::round(1024 * share) / 1024);
    axis.block.push_back(time);
    if (time == unused) continue;
    auto& [has, full] = weights[time];
    has += axis.weight.back();
    full =
        std::floor(1e-3 + (months_apart > 0
                               ? rule.months() / months_apart
                               : (calendar.day_at(start + rule.months()) - calendar.day_at(start)) /
                                     interval));
  }
  if (weights.empty())
    throw std::runtime_error("no step falls in the months of --block " + settings.block);

  const auto needed = [&](long time) {
    return analyze::needed_weight(settings.min_coverage, weights[time].second);
  };
  std::vector<std::string> dropped;
  for (const auto& [time, weight] : weights) {
    if (weight.first < needed(time))
      dropped.push_back(axis.calendar.name(time) + " (" + percent(weight.first / weight.second) +
                        ')');
  }
  note_dropped(dropped, settings, axis);
  for (long& time : axis.block)
    time = time != unused && weights[time].first < needed(time) ? unused : time;
  count_from_first(axis);
  for (std::size_t t = 0; t < axis.blocks; ++t)
    axis.needed.push_back(needed(axis.first + static_cast<long>(t)));
  if (settings.block.empty())
    axis.notes.emplace_back("the steps are grouped by calendar year; --block chooses other blocks");
  return axis;
}

}  // namespace

bool are_yearly(const std::vector<time_step>& steps) {
  return is_yearly_interval(usual_interval(steps, order_in_time(steps)));
}

time_axis make_time_axis(const std::vector<time_step>& given, const cf_calendar& calendar,
                         const block_settings& settings) {
  if (given.empty()) throw std::runtime_error("the time dimension is empty");
  const std::vector<time_step> steps = with_usual_bounds(given, calendar);
  const std::vector<std::size_t> order = order_in_time(steps);
  std::vector<double> gaps(steps.size(), HUGE_VAL);
  for (std::size_t k = 0; k + 1 < order.size(); ++k) {
    gaps[order[k]] = steps[order[k + 1]].day - steps[order[k]].day;
    if (gaps[order[k]] < 1e-6) {
      throw std::runtime_error(
          "two steps have the same time, on " + date_text(calendar, steps[order[k]].day) +
          ": give files that do not overlap, and each ensemble member or station a run of its own");
    }
  }
  const double usual = usual_interval(steps, order);
  if (is_yearly_interval(usual)) {
    time_axis axis = yearly_axis(steps, calendar, settings);
    axis.unchecked_ends = {!given[order.front()].has_bounds(), !given[order.back()].has_bounds()};
    return axis;
  }
  const double interval = settings.interval_hours > 0 ? settings.interval_hours / 24 : usual;
  return grouped_axis(steps, gaps, interval, calendar, settings);
}

}  // namespace grid
