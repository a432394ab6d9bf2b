#include <sstream>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

template <class T>
std::string printed(const T& value) {
  std::ostringstream out;
  out << value;
  return out.str();
}

}  // namespace

TEST_CASE("a fit prints as a table, and one that failed says why") {
  // The figures are those of R's evd.
  const auto y = read_series("portpirie.csv");
  CHECK(printed(fit_mle(y)) == R"(Maximum likelihood fit to 65 maxima; independent
         estimate  std. error
  mu0       3.875     0.02793
  sigma     0.198     0.02025
  xi     -0.05011     0.09826
log-likelihood 4.339, AIC -2.678, BIC 3.845
)");
  CHECK_THAT(printed(fit_mle(y, m3())), says("on its bound"));
  CHECK_THAT(printed(fit_mle(y, {.fixed = {{"xi", 0}}})), says("fixed"));
  CHECK_THAT(printed(fit_mle(y, m1(extremes::minima))), says("negated"));
  CHECK_THAT(printed(fit_mle(affine(y, 1, 1e6))), says("1000003.875"));
  CHECK_THAT(printed(fit_mle({1.0, 9.0, 9.5, 9.9, 10.0})),
             says("It did not converge: the likelihood rises"));
}

TEST_CASE("intervals, tests and posteriors print in whole lines") {
  const mle_fit fit = fit_mle(read_series("portpirie.csv"), m3());
  CHECK(printed(return_levels(fit_mle(fit.model().data()), {100})) == "4.688 [4.49, 5.261]\n");
  CHECK_THAT(printed(delta_interval(fit, "alpha")), says("1 [-, -] (a parameter on its bound"));
  CHECK(printed(dependence_test(fit)) ==
        "Likelihood ratio 0 on 1 degree of freedom (1 on a bound): p = 1\n");
  auto rng = seeded();
  CHECK_THAT(printed(bootstrap(fit, rng, {.replicates = 20})), says("20 replicates"));
  const posterior p = sample_posterior(fit.model(), rng, {.draws = 20});
  CHECK_THAT(printed(p), says("4 chains of 20 draws\nWarning: the run has not converged"));
  CHECK_THAT(printed(p.summary("xi")), says("R-hat"));
  CHECK_THAT(printed(dic(p)), says("effective parameters"));
  CHECK(printed(fit.dependence()) == "logistic chain (alpha = 1)");
}

TEST_CASE("distributions print on part of a line") {
  const gev_distribution g{105, 19, -0.1};
  const bivariate_logistic d{0.66};
  CHECK(printed(markov_gev{g, d}) ==
        "chain of GEV(mu = 105, sigma = 19, xi = -0.1) with logistic(alpha = 0.66)");
  CHECK(printed(second_order{d, bivariate_gaussian{0.1}}) ==
        "logistic(alpha = 0.66) at lag 1 and Gaussian(rho = 0.1) at lag 2");
  CHECK_THAT(printed(conditional_on(bivariate_logistic{1}, 2)), says("median = 1.4427,"));
  CHECK_THAT(printed(forecast(markov_gev{g, d}, 120, 3)), says("forecast(median = "));
}

TEST_CASE("a return level prints the time of its block") {
  const auto y = read_series("venice.csv");
  const mle_fit fit = fit_mle(y, {.trend = true, .dependence = markov(), .first_time = 1887});
  CHECK_THAT(printed(return_levels(fit, {100}, 90.0)),
             says("] at time 1977, the block with index 90\n"));
  CHECK_THAT(printed(return_levels(fit, {100}, 0.9)), says("] at time 2012\n"));
  CHECK_THAT(printed(return_levels(fit_mle(y), {100}, 90.0)), says("the block with index 90"));

  auto rng = seeded();
  const bootstrap_fits refits = bootstrap(fit, rng, {.replicates = 20});
  const posterior p = sample_posterior(fit.model(), rng, {.draws = 20});
  const quantity in_2050 = quantities::at({{"time", 2050}}, quantities::return_level(100));
  for (const auto& [q, when] :
       {std::pair{quantities::return_level(100, 2050), "time 3937, the block with index 2050"},
        {in_2050, "time 2050"},
        {quantities::next_quantile(), ""}}) {
    for (const interval& range : {profile_interval(fit, q), delta_interval(fit, q),
                                  bootstrap_interval(refits, q), credible_interval(p, q)})
      CHECK(range.when == when);
  }
}
