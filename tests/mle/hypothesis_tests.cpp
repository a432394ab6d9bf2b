#include <boost/math/special_functions/gamma.hpp>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("likelihood-ratio tests use chi-squared, or its mixture on a boundary") {
  const auto y = read_series("venice.csv");
  const auto one_freedom = [](double statistic) { return std::erfc(std::sqrt(statistic / 2)); };
  const test_result boundary = dependence_test(fit_mle(y, m4()));
  CHECK_THAT(boundary.statistic, near(2 * (526.013275 - 525.778071), 1e-5));
  CHECK(error(boundary.p_value, one_freedom(boundary.statistic) / 2) < 1e-13);

  const test_result trend = likelihood_ratio_test(fit_mle(y, m3()), fit_mle(y, m4()));
  CHECK(error(trend.p_value, one_freedom(trend.statistic)) < 1e-13);
  const test_result both = likelihood_ratio_test(fit_mle(y, m1()), fit_mle(y, m4()));
  CHECK(error(both.p_value, (one_freedom(both.statistic) + std::exp(-both.statistic / 2)) / 2) <
        1e-13);
  CHECK(likelihood_ratio_test(fit_mle(y, {.fixed = {{"xi", 0}}}), fit_mle(y)).on_boundary == 0);
  CHECK(dependence_test(fit_mle(read_series("portpirie.csv"), m3())).p_value == 1);

  using std::invalid_argument;
  CHECK_ERROR(invalid_argument, likelihood_ratio_test(fit_mle(y, m2()), fit_mle(y, m3())),
              "only the first has mu1");
  CHECK_ERROR(invalid_argument, likelihood_ratio_test(fit_mle(affine(y, 2)), fit_mle(y, m3())),
              "series differ");
  CHECK_ERROR(invalid_argument, dependence_test(fit_mle(y)), "no dependence to test");
}

TEST_CASE("the tail of chi-squared agrees with Boost's incomplete gamma function") {
  for (int freedom = 1; freedom <= 30; ++freedom) {
    for (const double x : {1e-7, 0.3, 5.0, 40.0, 900.0}) {
      CHECK(error(detail::chi_squared_tail(freedom, x),
                  boost::math::gamma_q(freedom / 2.0, x / 2)) < 1e-12);
    }
  }
}

TEST_CASE("models that only look nested are refused") {
  const auto y = read_series("venice.csv");
  const auto held = [&](any_dependence d, double first_time, std::map<std::string, double> fixed) {
    return fit_mle(
        y, {.trend = true, .dependence = d, .fixed = std::move(fixed), .first_time = first_time});
  };
  const mle_fit rich = held(markov(), 1, {{"mu0", 85}});
  CHECK_ERROR(std::invalid_argument, likelihood_ratio_test(held({}, 60, {{"mu0", 85}}), rich),
              "holds mu0 fixed at another first_time");
  CHECK_ERROR(std::invalid_argument,
              likelihood_ratio_test(fit_mle(y), fit_mle(affine(y, -1), m3(extremes::minima))),
              "one is of maxima and the other of minima");

  // These are the same line of locations, told from two origins.
  CHECK_THAT(
      likelihood_ratio_test(held({}, 11, {{"mu0", 82}, {"mu1", 0.3}}), rich).statistic,
      near(likelihood_ratio_test(held({}, 1, {{"mu0", 85}, {"mu1", 0.3}}), rich).statistic, 1e-6));
  CHECK(likelihood_ratio_test(held({}, 1887, {}), fit_mle(y, m4())).degrees_of_freedom == 1);
}

TEST_CASE("the bootstrap test holds its size, and finds dependence") {
  auto rng = seeded();
  double rejected = 0;
  for (int i = 0; i < 400; ++i) {
    const mle_fit fit = fit_mle(simulate(drifting_chain(0, 1), 50, rng), m3());
    const double p = dependence_test(fit, rng, {.replicates = 19, .threads = 1}).p_value;
    REQUIRE(p > 0);
    rejected += p <= 0.2 ? 1 : 0;
  }
  CHECK_THAT(rejected / 400, near(0.2, share_margin(0.2, 400)));
  CHECK(
      dependence_test(fit_mle(read_series("venice.csv"), m3()), rng, {.replicates = 199}).p_value ==
      0.005);
}
