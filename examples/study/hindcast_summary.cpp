// The hindcasts as a document and as a table. Stations share their weather, and the cuts of one
// station share its years. So each error is clustered both by year and by station (Cameron, Gelbach
// and Miller, 2011).
#include <iostream>
#include <map>

#include "common/format.hpp"
#include "hindcast.hpp"

namespace study {
namespace {

struct case_value {
  std::size_t station;
  long year;
  double value;
};

// The variance of the cases' mean, if those with one key may be related. NaN for a single cluster.
template <class KeyOf>
double clustered_variance(const std::vector<case_value>& cases, double mean, KeyOf key_of) {
  std::map<std::invoke_result_t<KeyOf, const case_value&>, double> sums;
  for (const case_value& c : cases) sums[key_of(c)] += c.value - mean;
  if (sums.size() < 2) return NAN;
  double squares = 0;
  for (const auto& [key, sum] : sums) squares += sum * sum;
  const auto clusters = static_cast<double>(sums.size());
  const auto n = static_cast<double>(cases.size());
  return squares / (n * n) * clusters / (clusters - 1);
}

// The mean of a figure over the judged years that have it.
json clustered_mean(const std::vector<hindcast>& cuts,
                    const std::function<double(const judged_year&)>& figure_of) {
  std::vector<case_value> cases;
  double sum = 0;
  for (const hindcast& cut : cuts) {
    for (const judged_year& judged : cut.years) {
      const double value = figure_of(judged);
      if (std::isnan(value)) continue;
      cases.push_back({cut.station, judged.year, value});
      sum += value;
    }
  }
  const double mean = sum / static_cast<double>(cases.size());
  const auto variance = [&](auto key_of) { return clustered_variance(cases, mean, key_of); };
  const double by_year = variance([](const case_value& c) { return c.year; });
  const double by_station = variance([](const case_value& c) { return c.station; });
  const double by_both = variance([](const case_value& c) { return std::pair(c.station, c.year); });
  // The two-way estimate may by chance fall below that of years alone.
  const double error = std::sqrt(std::fmax(by_year, by_year + by_station - by_both));
  return {{"mean", mean}, {"error", error}, {"cases", cases.size()}};
}

// The average's log density less another method's. One year counts for at most a factor of 1,000,
// as a fit may have given it no chance at all.
double gain_over(const judged_year& judged, std::size_t method) {
  const double limit = std::log(1000);
  const double own = judged.by_method[0].log_density;
  const double other = judged.by_method.at(method).log_density;
  return own == other ? 0 : std::clamp(own - other, -limit, limit);
}

json method_json(const std::vector<hindcast>& cuts, std::size_t k) {
  const auto lacks_fit = [k](const hindcast& cut) {
    return cut.error.empty() && std::isnan(cut.levels.at(k));
  };
  json j{
      {"passed_next",
       clustered_mean(cuts, [k](const judged_year& y) { return y.by_method.at(k).passed_next; })},
      {"passed_100_year",
       clustered_mean(cuts, [k](const judged_year& y) { return y.by_method.at(k).passed_design; })},
      {"cuts_without_fit", std::count_if(cuts.begin(), cuts.end(), lacks_fit)}};
  if (k > 0)
    j["gain"] = clustered_mean(cuts, [k](const judged_year& y) { return gain_over(y, k); });
  return j;
}

std::string with_error(const json& figure, double factor, int decimals) {
  if (figure.is_null()) return "";
  return common::fixed(factor * figure["mean"].get<double>(), decimals) + " (" +
         common::fixed(factor * figure["error"].get<double>(), decimals) + ')';
}

}  // namespace

json summarize(const std::vector<hindcast>& cuts, const std::vector<station>& stations,
               const hindcast_settings& s) {
  json document{{"stations", 0},
                {"minima", s.minima},
                {"logarithmic", s.logarithmic},
                {"first_cut", s.first_cut},
                {"every", s.every},
                {"draws", s.draws},
                {"seed", s.seed}};
  for (std::size_t k = 0; k < methods.size(); ++k)
    document["methods"][methods.at(k).key] = method_json(cuts, k);
  std::map<std::size_t, int> cuts_by_station;
  for (const hindcast& cut : cuts) {
    json row{{"station", stations[cut.station].name}, {"last_year", cut.last_year}};
    if (cut.error.empty()) {
      ++cuts_by_station[cut.station];
      row["converged"] = cut.converged;
      for (std::size_t k = 0; k < methods.size(); ++k)
        row["levels"][methods.at(k).key] = cut.levels.at(k);
    } else {
      row["error"] = cut.error;
    }
    document["cuts"].push_back(std::move(row));
  }
  document["stations"] = cuts_by_station.size();
  return document;
}

void print_hindcasts(const json& document) {
  std::cout << document["stations"] << " stations were cut after " << document["first_cut"]
            << " years and after every " << document["every"] << " more, which makes "
            << document["cuts"].size() << " cuts.\n\n";
  common::table rows{
      {"method", "5% level passed", "1% level passed", "gain", "cuts without a fit"}};
  for (const label& method : methods) {
    const json& m = document["methods"][method.key];
    rows.push_back({method.title, with_error(m["passed_next"], 100, 1),
                    with_error(m["passed_100_year"], 100, 2),
                    with_error(m.value("gain", json()), 1, 3), m["cuts_without_fit"].dump()});
  }
  common::print_table(std::cout, rows);
  std::cout << "\nThe 5% level is that of each of the next " << next_years
            << " years, given the years before it.\nThe 1% level is the 100-year level, and is "
               "judged by the next "
            << design_years
            << " years. Both figures are percentages.\nThe gain is the mean log density of the "
               "average less that "
               "of the method, so above 0 the average is better.\nIn brackets are errors that "
               "allow for shared years "
               "and for overlapping cuts.\n";
}

}  // namespace study
