// Hindcasts of real stations. Each record is cut short, its past is fitted, and the years that
// followed judge the fit.
#pragma once

#include "study.hpp"

namespace study {

/// The ways to forecast. The first is the recommended one.
inline constexpr std::array methods{
    label{"average", "recommended average"}, label{"independent_parts", "its independent parts"},
    label{"m1", "M1 by likelihood"}, label{"l_moments", "L-moments"}};

inline constexpr int next_years = 5;     // that judge the conditional law of each next year
inline constexpr int design_years = 20;  // that judge the 100-year level

struct hindcast_settings {
  bool minima = false;
  bool logarithmic = false;
  int first_cut = 30;  // in observed years
  int every = 5;
  int draws = 300;
  std::uint64_t seed = 1;
  int threads = 0;
};

struct station {
  std::string name;
  long first_year;
  std::vector<double> values;  // NaN for a year without one
};

/// How one method fared in one later year. A figure is NaN where it is not judged.
struct verdict {
  double passed_next = NAN;    // 1 if the year passed its conditional 5% level, and otherwise 0
  double passed_design = NAN;  // the same for the 100-year level
  double log_density = NAN;
};

struct judged_year {
  long year;
  std::array<verdict, methods.size()> by_method{};
};

/// The forecasts from one station's record up to one year.
struct hindcast {
  std::size_t station;
  long last_year;       // that the fits saw
  std::string error{};  // why the past could not be fitted at all
  bool converged = false;
  /// The 100-year level of the year after, which is NaN where a method has no fit.
  std::array<double, methods.size()> levels{};
  std::vector<judged_year> years{};
};

/// Reads a table whose first column names the stations. One that cannot be read gets a warning.
std::vector<station> read_stations(const std::string& path, const hindcast_settings& s,
                                   std::vector<std::string>& warnings);

/// A cut's result depends on neither the other stations nor the threads.
std::vector<hindcast> run_hindcasts(const std::vector<station>& stations,
                                    const hindcast_settings& s, const progress_function& progress);

json summarize(const std::vector<hindcast>& cuts, const std::vector<station>& stations,
               const hindcast_settings& s);
void print_hindcasts(const json& document);

}  // namespace study
