#include "support/catch.hpp"
#include "support/regions.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("no point of the likelihood region has its quantity outside the profile interval") {
  auto rng = seeded();
  for (int i = 0; i < 42; ++i) {  // each dependence, with and without a trend, and of minima
    const mle_fit fit = random_fit(i, static_cast<int>(uniform(rng, 40, 70)), rng);
    if (!fit.is_regular()) continue;
    region_walk walk(fit, 400, rng);
    for (const auto& named : usual_quantities(fit)) {
      const interval range = profile_interval(fit, named.second);
      CAPTURE(i, named.first, range.lower, range.upper, range.note);
      CHECK(walk.stays_within(range, named.second, 200));
    }
  }
}

TEST_CASE("a chance that is 0 at the estimate has an upper end above 0") {
  const mle_fit fit = fit_mle(read_series("venice.csv"), m2());
  const quantity chance = quantities::exceedance_probability(300, 50);
  const interval range = profile_interval(fit, chance);
  CHECK(range.estimate == 0);
  CHECK(range.lower == 0);
  auto rng = seeded();
  const double found = region_walk(fit, 3000, rng).greatest(chance, 1, 5000);
  CHECK(found > 3.1e-4);
  CHECK(range.upper >= found);
  CHECK(range.upper < 1.01 * found);

  const interval delta = delta_interval(fit, chance);
  CHECK(std::isnan(delta.upper));
  CHECK_THAT(delta.note, says("no slope"));
  CHECK_THAT(delta_interval(fit, quantities::exceedance_probability(220)).note,
             says("far from linear"));
}

TEST_CASE("a chance's interval and a level's describe the same region") {
  // The level at an end of its interval has the period's own chance at an end of the chance's.
  for (const char* file : {"venice.csv", "portpirie.csv"}) {
    const mle_fit fit = fit_mle(read_series(file), m2());
    for (const double period : {10.0, 1e3, 1e8}) {
      const interval level = profile_interval(fit, quantities::return_level(period));
      CAPTURE(file, period);
      CHECK_THAT(
          profile_interval(fit, quantities::exceedance_probability(level.upper)).upper * period,
          near(1, 1e-4));
      CHECK_THAT(
          profile_interval(fit, quantities::exceedance_probability(level.lower)).lower * period,
          near(1, 1e-4));
    }
  }
}

TEST_CASE("a quantity with a pole in the region has no finite end") {
  const mle_fit fit = fit_mle(read_series("portpirie.csv"));
  const interval either_endpoint =
      profile_interval(fit, [](const fitted_model& m) { return m["mu0"] - m["sigma"] / m["xi"]; });
  CHECK(either_endpoint.upper == inf);
  CHECK(either_endpoint.lower == -inf);  // for a small positive shape it is the lower endpoint
  const interval upper_endpoint = profile_interval(fit, quantities::endpoint());
  CHECK(upper_endpoint.upper == inf);
  auto rng = seeded();
  CHECK_THAT(upper_endpoint.lower,
             near(region_walk(fit, 3000, rng).greatest(quantities::endpoint(), -1, 5000), 1e-4));
}

TEST_CASE("a profile interval follows any change of the quantity's scale") {
  const mle_fit fit = fit_mle(read_series("portpirie.csv"));
  const auto of_shape = [&](auto f) {
    return profile_interval(fit, [&](const fitted_model& m) { return f(m["xi"]); });
  };
  const interval xi = of_shape(std::identity());
  const interval steep = of_shape([](double x) { return std::exp(1000 * x); });
  CHECK_THAT(std::log(steep.lower) / 1000, near(xi.lower, 1e-7));
  CHECK_THAT(std::log(steep.upper) / 1000, near(xi.upper, 1e-7));

  // These have their least value inside the region.
  const interval square = of_shape([](double x) { return 1 + x * x; });
  CHECK_THAT(square.lower, near(1, 1e-10));
  CHECK_THAT(square.upper, near(1 + xi.lower * xi.lower, 1e-7));
  CHECK_THAT(of_shape([](double x) { return std::abs(x); }).lower, near(0, 1e-10));
  CHECK(of_shape([](double x) { return 1 / (x * x); }).upper == inf);

  const interval steps = of_shape([](double x) { return std::round(10 * x); });
  CHECK(steps.lower == -2);
  CHECK(steps.upper == 2);
  CHECK_THAT(steps.note, says("flat"));
  const interval undefined = of_shape([](double x) { return x < 0.1 ? x : missing; });
  CHECK(std::isnan(undefined.upper));
  CHECK_THAT(undefined.note, says("no finite upper end was found"));
}

TEST_CASE("a family that is flat at independence has profile intervals there") {
  const auto y = read_series("portpirie.csv");
  const mle_fit fit = fit_mle(y, m3<bivariate_husler_reiss>());
  const quantity level = quantities::return_level(100);
  const interval range = profile_interval(fit, level);
  // The reference holds r at one value after another, and spends the deviance that is left.
  model_options held = m3<bivariate_husler_reiss>();
  std::vector<double> ends;
  for (int step = 0; step < 200; ++step) {
    held.fixed["r"] = 0.005 * step;
    const mle_fit cut = fit_mle(y, held);
    const double left = chi_squared_95 - 2 * (fit.log_likelihood() - cut.log_likelihood());
    if (left < 0) break;
    const interval within = profile_interval(cut, level, std::erf(std::sqrt(left / 2)));
    REQUIRE(within.is_bounded());
    ends.insert(ends.end(), {within.lower, within.upper});
  }
  CHECK_THAT(range.lower, near(*std::min_element(ends.begin(), ends.end()), 1e-4));
  CHECK_THAT(range.upper, near(*std::max_element(ends.begin(), ends.end()), 1e-4));

  const interval r = profile_interval(fit, quantities::parameter("r"));
  CHECK(r.lower == 0);
  held.fixed["r"] = r.upper;
  CHECK_THAT(2 * (fit.log_likelihood() - fit_mle(y, held).log_likelihood()),
             near(chi_squared_95, 1e-5));
}

TEST_CASE("a constant quantity has an interval of one point, with nothing to note") {
  const mle_fit fit = fit_mle(read_series("portpirie.csv"), {.fixed = {{"xi", 0.1}}});
  auto rng = seeded();
  const quantity xi = quantities::parameter("xi");
  for (const interval& range : {profile_interval(fit, xi), delta_interval(fit, xi),
                                bootstrap_interval(bootstrap(fit, rng, {.replicates = 20}), xi)}) {
    CHECK(range.lower == 0.1);
    CHECK(range.upper == 0.1);
    CHECK(range.note.empty());
  }
}

TEST_CASE("every interval says that it does not hold for a shape below -0.5") {
  auto rng = seeded();
  const mle_fit fit = fit_mle(simulate(drifting_chain(-0.7, 1), 300, rng));
  const quantity q = quantities::return_level(10);
  for (const interval& range : {profile_interval(fit, q), delta_interval(fit, q),
                                bootstrap_interval(bootstrap(fit, rng, {.replicates = 20}), q)}) {
    CHECK_THAT(range.note, says("not hold for a shape below -0.5"));
  }
}
