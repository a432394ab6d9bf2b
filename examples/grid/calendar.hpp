// The calendars and the units of time of the CF conventions.
#pragma once

#include <string>
#include <vector>

namespace grid {

/// Counts days and months from the start of the year 0.
class cf_calendar {
 public:
  /// Throws if the name is not known. An empty one is the standard calendar.
  explicit cf_calendar(const std::string& name = "");

  /// The day at a place among the months, whose fraction is the share of the month that has passed.
  double day_at(double months) const;
  /// The inverse of that.
  double months_at(double day) const;

  /// The days of values in units such as "days since 1950-01-01". Without units they are years.
  std::vector<double> days_of(std::vector<double> values, const std::string& units) const;

  /// Whether the two count the same days.
  bool agrees_with(const cf_calendar& other) const { return year_ == other.year_; }
  /// Whether the months of every year have these lengths.
  bool has_months(const std::vector<double>& lengths) const;

 private:
  double day_of(long month, int day) const;

  double year_;            // the mean length
  bool is_mixed_ = false;  // whether dates before 15 October 1582 are Julian
};

/// Whether units of time say what they count from.
bool has_origin(const std::string& units);
/// The hours by which the zone of their origin is ahead of UTC. Days are always counted in UTC.
double zone_of(const std::string& units);

}  // namespace grid
