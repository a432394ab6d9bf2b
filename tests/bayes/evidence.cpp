#include <boost/math/quadrature/gauss_kronrod.hpp>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("log evidence matches the reference, within its own stated error too") {
  const std::map<std::string, any_dependence> kinds{{"independent", {}},
                                                    {"logistic", markov()},
                                                    {"gaussian", markov<bivariate_gaussian>()},
                                                    {"gaussian2", markov<bivariate_gaussian, 2>()}};
  auto rng = seeded();
  for (const row& r : read_table(source_path("tests/reference/evidence.csv"))) {
    const std::string& file = r.at("file");
    if (!available(file)) return;
    const gev_model model(read_series(file),
                          {.kind = file.ends_with("_min.csv") ? extremes::minima : extremes::maxima,
                           .trend = r.at("trend") == "1",
                           .dependence = kinds.at(r.at("dependence"))});
    const auto [value, error] =
        log_evidence(sample_posterior(model, paper_prior(model), rng, {.draws = 2000}));
    CAPTURE(file, r.at("dependence"), error);
    CHECK(error < 0.0125);
    CHECK_THAT(value, near(std::stod(r.at("log_evidence")),
                           4 * std::hypot(error, std::stod(r.at("error")))));
  }
}

TEST_CASE("log evidence is the defining integral, with covariates and a prior of one's own") {
  const auto y = read_series("portpirie.csv");
  const covariates year{Eigen::VectorXd::LinSpaced(65, 1923, 1987), {"year"}};
  const gev_model model(y, {.scale = year, .fixed = {{"mu0", 3.87}, {"xi", 0}}});
  prior p;
  p["sigma"] = at_means({[](double sigma) { return 7 - 4 * sigma; }});  // exponential, unnormalised
  p["log_sigma_year"] = {{}, -0.02, 0.03};
  const auto integral = [](auto f, double lower, double upper) {
    return boost::math::quadrature::gauss_kronrod<double, 61>::integrate(f, lower, upper, 0);
  };
  const auto given_slope = [&](double slope) {
    const auto joint = [&](double sigma) {
      const Eigen::Vector4d at(3.87, sigma * std::exp(-1955 * slope), slope, 0);
      return 4 * std::exp(fitted_model(model, at).log_likelihood() - 4 * sigma) / 0.05;
    };
    return integral(joint, 0.08, 0.45);
  };
  auto rng = seeded();
  const monte_carlo_estimate found = log_evidence(sample_posterior(model, p, rng));
  CHECK_THAT(found.value, near(std::log(integral(given_slope, -0.02, 0.03)), 4 * found.error));
}

TEST_CASE("log evidence is the defining integral with a fixed scale") {
  const gev_model model(read_series("portpirie.csv"), {.fixed = {{"sigma", 0.2}, {"xi", 0}}});
  prior p;
  p["mu0"] = {{}, 3.5, 4.5};
  const auto likelihood = [&](double mu) {
    return std::exp(fitted_model(model, Eigen::Vector3d(mu, 0.2, 0)).log_likelihood());
  };
  const double exact =
      boost::math::quadrature::gauss_kronrod<double, 61>::integrate(likelihood, 3.5, 4.5);
  auto rng = seeded();
  const monte_carlo_estimate found = log_evidence(sample_posterior(model, p, rng));
  CHECK_THAT(found.value, near(std::log(exact), 4 * found.error));
}

TEST_CASE("a prior is normalised at any scale, and an improper one is refused") {
  const auto log_mass = [](const marginal_prior& p, double inside) {
    return detail::marginal_integral(p, inside).log_value();
  };
  const double root = std::sqrt(2 * std::numbers::pi);
  for (const double sd : {1e-12, 1.0, 1e15}) {
    CHECK_THAT(log_mass(normal_prior(1e5 * sd, sd), (1e5 + 80) * sd),
               near(std::log(root * sd), 1e-6));
    CHECK_THAT(log_mass(normal_prior(0, sd, 0), sd), near(std::log(root * sd / 2), 1e-6));
    CHECK_THAT(log_mass(normal_prior(0, sd, -inf, 0), -sd), near(std::log(root * sd / 2), 1e-6));
    CHECK_THAT(log_mass(lognormal_prior(0, 15), sd), near(std::log(root * 15), 1e-6));
  }
  const double log_pi = std::log(std::numbers::pi);
  CHECK_THAT(log_mass({[](double x) { return -std::log1p(x * x); }}, 0), near(log_pi, 1e-6));
  CHECK_THAT(log_mass({[](double x) { return -std::log(x * (1 - x)) / 2; }, 0, 1}, 0.9),
             near(log_pi, 1e-6));
  CHECK_THAT(log_mass({bivariate_husler_reiss<>::log_prior, 0, inf}, 0.4),
             near(std::log(root / 2), 1e-6));
  for (const double a : {0.01, 0.001}) {
    CHECK_THAT(log_mass({[=](double x) { return (a - 1) * std::log(x) - a * x; }, 0, inf}, 0.2),
               near(std::lgamma(a) - a * std::log(a), 1e-6));
  }
  CHECK_THAT(log_mass({[](double x) { return -0.8 * std::log1p(-x); }, 0, 1}, 0.5),
             near(std::log(5), 1e-4));
  for (const double far : {1e20, 1e300, std::numeric_limits<double>::max()})
    CHECK_THAT(log_mass(normal_prior(4, 1, -far, far), 3.9), near(std::log(root), 1e-6));
  CHECK(std::isnan(log_mass({}, 1)));
  CHECK(std::isnan(log_mass({[](double x) { return -std::log(x); }, 0, inf}, 1)));
  CHECK(std::isnan(log_mass({[](double x) { return -std::log1p(-x); }, 0, 1}, 0.5)));

  const gev_model model(read_series("portpirie.csv"));
  auto rng = seeded();
  const auto evidence_under = [&](const prior& p, int draws = 100) {
    return log_evidence(sample_posterior(model, p, rng, {.draws = draws}));
  };
  prior p = default_prior(model);
  CHECK_ERROR(std::invalid_argument, evidence_under(p, 5), "too few");
  p["mu0"] = {};
  CHECK_ERROR(std::invalid_argument, evidence_under(p), "the prior on mu0 has no finite integral");
  p.joint = [](const Eigen::VectorXd& /*parameters*/) { return 0.0; };
  CHECK_ERROR(std::invalid_argument, evidence_under(p), "joint prior");
}
