#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("holding parameters at their estimates gives the same fit, however far the year 0 is") {
  const auto y = read_series("venice.csv");
  const covariates year{Eigen::VectorXd::LinSpaced(125, 1887, 2011), {"year"}};
  const model_options in_shape{.trend = true, .shape = year};
  CHECK_THAT(fit_mle(y, in_shape).log_likelihood(), near(-523.872, 1e-3));
  const model_options everywhere{
      .trend = true, .dependence = markov(), .scale = year, .shape = year, .first_time = 1887};
  for (const model_options& options : {in_shape, everywhere}) {
    const mle_fit fit = fit_mle(y, options);
    const std::vector<std::string>& names = fit.model().names();
    for (unsigned subset = 1; subset < 1U << names.size(); ++subset) {
      model_options held = options;
      for (std::size_t i = 0; i < names.size(); ++i) {
        if ((subset >> i) % 2 == 1) held.fixed[names[i]] = fit[i];
      }
      CAPTURE(names, subset);
      CHECK_THAT(fit_mle(y, held).log_likelihood(), near(fit.log_likelihood(), 1e-6));
    }
  }
}

TEST_CASE("a posterior can start with the shape held at a distant year") {
  const covariates year{Eigen::VectorXd::LinSpaced(125, 1887, 2011), {"year"}};
  const gev_model model(read_series("venice.csv"),
                        {.trend = true, .shape = year, .fixed = {{"xi", 4}}});
  auto rng = seeded();
  const mle_fit fit = fit_mle(model);
  CHECK_THAT(sample_posterior(model, rng, {.draws = 500}).summary("xi_year").q50,
             near(fit["xi_year"], fit.standard_error("xi_year")));
}
