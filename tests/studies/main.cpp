// The long simulations behind docs/accuracy.md. usage: studies NAME [SERIES]
#include <iomanip>
#include <iostream>

#include "repeat.hpp"
#include "support/calibration.hpp"
#include "support/regions.hpp"

using namespace gevchain;
using namespace testing;

namespace {

int convergence(int count) {
  const auto trials = repeat(count, [](auto& rng) { return fit_trial(rng); });
  std::cout << std::setprecision(4);
  for (std::size_t m = 0; m < 4; ++m) {
    std::map<std::string, int> statuses;
    for (const auto& trial : trials) ++statuses[to_string(trial->status.at(m))];
    for (const auto& [status, n] : statuses)
      std::cout << 'M' << m + 1 << ' ' << status << ": " << n << '\n';
  }
  const double truth = share(trials, [](const fit_trial& t) { return t.below_truth > 0; });
  const double nested = share(trials, [](const fit_trial& t) { return t.below_nested > 0; });
  std::cout << "share with a converged fit below the truth: " << truth
            << "; below a nested fit: " << nested << '\n';
  return truth + nested > 0 ? 1 : 0;
}

// Prints how uniform each quantity's ranks are, and returns whether all pass.
template <class Trials, class Names>
bool report_ranks(const std::string& label, const Trials& trials, const Names& names) {
  bool are_uniform = true;
  for (std::size_t k = 0; k < names.size(); ++k) {
    std::vector<double> ranks;
    ranks.reserve(trials.size());
    for (const auto& trial : trials) ranks.push_back(trial->at(k));
    are_uniform = are_uniform && uniformity_p_value(ranks) >= 1e-4;
    std::cout << label << ", " << names.at(k) << ": p = " << uniformity_p_value(ranks)
              << ", 95% interval covers "
              << share(trials, [k](const auto& r) { return std::abs(r.at(k) - 0.5) < 0.475; })
              << '\n'
              << std::flush;
  }
  return are_uniform;
}

int calibration(int count) {
  const auto of_average =
      repeat(count / 2, [](auto& rng) { return average_calibration_ranks(rng, 50, 750); });
  bool are_uniform = report_ranks("the average, n = 50", of_average, calibrated_in_average);
  for (const int n : {30, 100}) {
    const auto trials = repeat(count, [n](auto& rng) { return calibration_ranks(rng, n, 2000); });
    are_uniform = report_ranks("M4, n = " + std::to_string(n), trials, calibrated) && are_uniform;
  }
  return are_uniform ? 0 : 1;
}

// A fit that fails, and an end that is not found, count as misses.
int coverage(int count) {
  const std::array<std::pair<const char*, quantity>, 6> targets{
      {{"mu0", quantities::parameter("mu0")},
       {"sigma", quantities::parameter("sigma")},
       {"xi", quantities::parameter("xi")},
       {"alpha", quantities::parameter("alpha")},
       {"100-block level", quantities::return_level(100)},
       {"next 0.95 quantile", quantities::next_quantile()}}};
  std::cout << "| quantity | n | delta | profile | bootstrap | credible | profile not bounded |\n";
  for (const int n : {50, 100}) {
    const auto trials = repeat(count, [&](auto& rng) {
      const gev_model model(simulate(drifting_chain(-0.1, 0.7), n, rng), m3());
      const fitted_model truth(model, Eigen::VectorXd{{10, 2, -0.1, 0.7}});
      const mle_fit fit = fit_mle(model);
      const posterior p =
          sample_posterior(model, rng, {.chains = 2, .draws = 2000, .warmup = 500, .threads = 1});
      const auto fits = fit.converged() ? bootstrap(fit, rng, {.replicates = 499, .threads = 1})
                                        : std::optional<bootstrap_fits>();
      std::array<std::array<bool, 5>, 6> hits{};
      for (std::size_t k = 0; k < targets.size(); ++k) {
        const quantity& q = targets.at(k).second;
        hits.at(k)[3] = credible_interval(p, q).contains(q(truth));
        if (!fits) continue;
        const interval profile = profile_interval(fit, q);
        hits.at(k) = {delta_interval(fit, q).contains(q(truth)), profile.contains(q(truth)),
                      bootstrap_interval(*fits, q).contains(q(truth)), hits.at(k)[3],
                      !profile.is_bounded()};
      }
      return hits;
    });
    for (std::size_t k = 0; k < targets.size(); ++k) {
      std::cout << "| " << targets.at(k).first << " | " << n;
      for (std::size_t j = 0; j < 5; ++j)
        std::cout << " | " << share(trials, [&](const auto& hits) { return hits.at(k).at(j); });
      std::cout << " |\n";
    }
  }
  return 0;
}

// Profile intervals against a random search of the likelihood region.
int regions(int count) {
  struct outcome {
    bool regular = false;
    bool lacks_end = false;
    bool missed = false;
  };
  const auto trials = repeat(count, [](auto& rng) {
    const auto kind = static_cast<int>(rng() % 42);
    const mle_fit fit = random_fit(kind, static_cast<int>(uniform(rng, 40, 101)), rng);
    outcome found{.regular = fit.is_regular()};
    if (!found.regular) return found;
    region_walk walk(fit, 600, rng);
    for (const auto& [name, q] : usual_quantities(fit)) {
      const interval range = profile_interval(fit, q);
      const bool lacks_end = std::isnan(range.lower) || std::isnan(range.upper);
      const bool missed = !lacks_end && !walk.stays_within(range, q, 300);
      if (lacks_end || missed) {
        std::cerr << "kind " << kind << ", xi " << fit["xi"] << ", " << name << ": " << range.lower
                  << " to " << range.upper << "; the search found " << walk.greatest(q, -1, 300)
                  << " to " << walk.greatest(q, 1, 300) << "; " << range.note << '\n';
      }
      found = {true, found.lacks_end || lacks_end, found.missed || missed};
    }
    return found;
  });
  const auto number = [&](bool outcome::*member) {
    return std::count_if(trials.begin(), trials.end(), [&](const auto& t) { return (*t).*member; });
  };
  std::cout << "regular fits: " << number(&outcome::regular)
            << "; with an end not found: " << number(&outcome::lacks_end)
            << "; with a point of the region outside an interval: " << number(&outcome::missed)
            << '\n';
  return number(&outcome::missed) == 0 &&
                 100 * number(&outcome::lacks_end) < number(&outcome::regular)
             ? 0
             : 1;
}

int size(int count) {
  std::cout << "| n | mixture 5% | mixture 10% | bootstrap 5% | bootstrap 10% |\n";
  for (const int n : {50, 100}) {
    const auto trials = repeat(count, [n](auto& rng) {
      const auto y = simulate(drifting_chain(-0.1, 1), n, rng);
      const mle_fit simple = fit_mle(y, m1());
      const mle_fit rich = fit_mle(y, m3());
      if (!simple.converged() || !rich.converged()) return std::array{1.0, 1.0};
      return std::array{
          likelihood_ratio_test(simple, rich).p_value,
          likelihood_ratio_test(simple, rich, rng, {.replicates = 199, .threads = 1}).p_value};
    });
    std::cout << "| " << n;
    for (std::size_t j = 0; j < 2; ++j) {
      for (const double level : {0.05, 0.1})
        std::cout << " | " << share(trials, [&](const auto& p) { return p.at(j) <= level; });
    }
    std::cout << " |\n";
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::map<std::string, std::pair<int (*)(int), int>> studies{
      {"convergence", {convergence, 10000}}, {"calibration", {calibration, 4000}},
      {"coverage", {coverage, 2000}},        {"partial", {partial_records, 400}},
      {"regions", {regions, 1000}},          {"size", {size, 5000}},
      {"findings", {finding_rates, 300}},    {"stations", {station_findings, 1000}}};
  if (arguments.empty() || !studies.contains(arguments[0])) {
    std::cerr
        << "usage: studies convergence|calibration|coverage|findings|partial|regions|size|stations "
           "[SERIES]\n";
    return 2;
  }
  const auto& [study, count] = studies.at(arguments[0]);
  std::cout << std::fixed << std::setprecision(3);
  return study(arguments.size() > 1 ? std::stoi(arguments[1]) : count);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
