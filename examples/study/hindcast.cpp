// Reads the stations, fits each one's past at each cut, and judges the years that followed.
#include "hindcast.hpp"

#include <gevchain/gevchain.hpp>

#include "common/format.hpp"
#include "common/generator.hpp"
#include "read/each.hpp"

namespace study {
namespace {

// A way to forecast: a mixture of fitted models with equal weights, and its 100-year level.
struct forecaster {
  std::vector<gevchain::fitted_model> fits{};  // empty if the method found none
  double level = NAN;
};

forecaster from_draws(const gevchain::dependence_average& average) {
  forecaster f{{}, average.predictive_return_level(100)};
  average.for_each_draw(
      [&](Eigen::Index /*i*/, const gevchain::fitted_model& m) { f.fits.push_back(m); });
  return f;
}

forecaster from_estimate(const gevchain::fitted_model& fit) {
  return {{fit}, fit.return_level(100)};
}

// Only this function fits, and it is given nothing but the past.
std::array<forecaster, methods.size()> fit_past(const gevchain::gev_model& past,
                                                std::mt19937_64 rng, int draws, bool& converged) {
  const auto answer = average_models(past, rng, {.sampler = {.draws = draws, .threads = 1}});
  converged = answer.converged();
  std::array<forecaster, methods.size()> all{from_draws(answer)};
  if (const auto plain = answer.without_dependence()) all[1] = from_draws(*plain);
  if (const gevchain::mle_fit fit = fit_mle(past); fit.converged()) all[2] = from_estimate(fit);
  try {
    const auto g = gevchain::fit_l_moments(past.maxima());
    all[3] = from_estimate({past, Eigen::Vector3d(g.location(), g.scale(), g.shape())});
  } catch (const std::domain_error&) {
    all[3] = {};  // no GEV has these moments
  }
  return all;
}

// Judges the last of some maxima by its law given those before it. The parameters stay as they
// were.
void judge_next(const forecaster& f, std::span<const double> maxima, verdict& v) {
  const auto count = static_cast<double>(f.fits.size());
  double chance = 0;
  double density = 0;
  for (const gevchain::fitted_model& m : f.fits) {
    const auto law =
        conditional_on(gevchain::detail::chain_view(m), maxima.first(maxima.size() - 1));
    chance += cdf(complement(law, maxima.back())) / count;
    density += pdf(law, maxima.back()) / count;
  }
  v.passed_next = chance < 0.05 ? 1 : 0;
  v.log_density = std::log(density);
}

void run_cut(const station& record, const hindcast_settings& s, hindcast& cut) {
  const std::span all(record.values);
  const auto known = static_cast<std::size_t>(cut.last_year - record.first_year + 1);
  const gevchain::gev_model past(
      all.first(known), {.kind = s.minima ? gevchain::extremes::minima : gevchain::extremes::maxima,
                         .logarithmic = s.logarithmic});
  const std::string use = record.name + ' ' + std::to_string(cut.last_year);
  const auto fitted = fit_past(past, common::generator(s.seed, use), s.draws, cut.converged);
  for (std::size_t k = 0; k < methods.size(); ++k) cut.levels.at(k) = fitted.at(k).level;

  std::vector<double> maxima(all.begin(), all.end());
  for (double& value : maxima) value = std::isnan(value) ? value : past.to_model_scale(value);
  for (std::size_t t = known; t < std::min(all.size(), known + design_years); ++t) {
    if (std::isnan(all[t])) continue;
    cut.years.push_back({record.first_year + static_cast<long>(t)});
    for (std::size_t k = 0; k < methods.size(); ++k) {
      const forecaster& f = fitted.at(k);
      if (f.fits.empty()) continue;
      verdict& v = cut.years.back().by_method.at(k);
      v.passed_design = past.sign() * (all[t] - f.level) > 0 ? 1 : 0;
      if (t < known + next_years) judge_next(f, std::span(maxima).first(t + 1), v);
    }
  }
}

std::vector<hindcast> list_cuts(const std::vector<station>& stations, const hindcast_settings& s) {
  std::vector<hindcast> cuts;
  for (std::size_t i = 0; i < stations.size(); ++i) {
    const std::vector<double>& y = stations[i].values;
    int observed = 0;
    for (long t = 0; t + 1 < std::ssize(y); ++t) {
      if (std::isnan(y[t])) continue;
      ++observed;
      if (observed >= s.first_cut && (observed - s.first_cut) % s.every == 0)
        cuts.push_back({i, stations[i].first_year + t});
    }
  }
  return cuts;
}

station station_of(const analyze::named_series& series, const hindcast_settings& s) {
  const analyze::input data = series.read();
  if (data.time_columns.empty()) throw std::runtime_error("there is no column of years");
  for (std::size_t t = 0; t < data.values.size(); ++t) {
    const std::string year = std::to_string(data.first_time + static_cast<long>(t));
    if (std::isnan(data.values[t]) && !data.bounds[t].is_gap())
      throw std::runtime_error("the value of " + year +
                               " is only a bound, which cannot judge a forecast");
    if (s.logarithmic && data.values[t] <= 0)
      throw std::runtime_error("the value of " + year + " is not positive, as --log needs");
  }
  return {series.name, data.first_time, data.values};
}

}  // namespace

std::vector<station> read_stations(const std::string& path, const hindcast_settings& s,
                                   std::vector<std::string>& warnings) {
  const std::string form =
      ". The table must have just the columns station, year and value, in that order";
  analyze::network file;
  const std::string bytes = analyze::read_bytes(path);
  try {
    file =
        analyze::read_each(bytes, {.value = "3", .time = {"2"}, .minima = s.minima, .each = "1"});
  } catch (const analyze::unknown_column&) {
    throw analyze::input_error("a column is lacking" + form);
  }
  std::vector<station> stations;
  for (const analyze::named_series& series : file.series) {
    try {
      stations.push_back(station_of(series, s));
    } catch (const std::runtime_error& error) {
      warnings.push_back(series.name + " is left out: " + error.what());
    }
  }
  if (stations.empty()) throw analyze::input_error(warnings.front() + form);
  return stations;
}

std::vector<hindcast> run_hindcasts(const std::vector<station>& stations,
                                    const hindcast_settings& s, const progress_function& progress) {
  std::vector<hindcast> cuts = list_cuts(stations, s);
  if (cuts.empty()) {
    throw analyze::input_error("no station has more than " + std::to_string(s.first_cut) +
                               " years, so none is left to judge a fit: see --first-cut");
  }
  gevchain::detail::progress_meter meter(progress, static_cast<double>(cuts.size()));
  gevchain::detail::parallel_for(cuts.size(), s.threads, [&](std::size_t i) {
    try {
      run_cut(stations[cuts[i].station], s, cuts[i]);
    } catch (const std::logic_error& refusal) {
      cuts[i].error = common::plain(refusal.what());
      cuts[i].years.clear();
    }
    meter.advance(1);
  });
  return cuts;
}

}  // namespace study
