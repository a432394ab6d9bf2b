#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("plot points put the ordered blocks beside the model's levels") {
  const auto y = affine(read_series("portpirie.csv"), -1);
  const mle_fit fit = fit_mle(y, m1(extremes::minima));
  const auto points = quantile_points(fit, 0);
  REQUIRE(points.size() == 65);
  CHECK(error(points.back().period(), 66.0) < 1e-13);
  CHECK(error(points.back().observed, *std::min_element(y.begin(), y.end())) < 1e-14);
  CHECK(error(points.back().expected, fit.return_level(66)) < 1e-14);
  CHECK(error(residual_points(fit).back().observed,
              to_gumbel(fit.margin(0), -points.back().observed)) < 1e-12);
}

TEST_CASE(
    "chi lies above the band of independence for a dependent series, and on the model's curve") {
  auto rng = seeded();
  const mle_fit fit =
      fit_mle(affine(simulate(drifting_chain(0, 0.5), 3000, rng), -1), m3(extremes::minima));
  for (const chi_point& p : chi_points(fit, {1, 3}, {0.8, 0.9}, rng, 100)) {
    CAPTURE(p.lag, p.u);
    CHECK(p.empirical > p.independent.upper);
    CHECK_THAT(p.independent.mean, near(1 - p.u, 0.01));
    CHECK_THAT(p.fitted.mean, near(chi(fit.dependence(), p.lag, p.u), 0.02));
    CHECK_THAT(p.empirical, near(p.fitted.mean, p.fitted.upper - p.fitted.lower));
  }
}
