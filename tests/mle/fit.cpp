#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

void check_against_evd(bool redistributable) {
  for (const row& r : read_table(source_path("tests/reference/mle.csv"))) {
    const std::string& file = r.at("file");
    if (is_shipped(file) != redistributable) continue;
    if (!available(file)) return;
    CAPTURE(file, r.at("model"));
    const mle_fit fit = fit_mle(model_of(r));
    REQUIRE(fit.converged());
    CHECK(fit.model().observed() == std::stoi(r.at("n")));
    CHECK_THAT(fit.log_likelihood(), near(std::stod(r.at("log_likelihood")), 1e-5));
    CHECK(error(log_likelihood(fit.chain(), fit.model().maxima()), fit.log_likelihood(), 1) <
          1e-11);
    for (const auto& name : fit.model().names()) {
      CHECK(error(fit[name], std::stod(r.at(name)), 0.1) < 1e-5);
    }
  }
}

}  // namespace

TEST_CASE("M1-M4 match R's evd on the example series") { check_against_evd(true); }

TEST_CASE("M1-M4 match R's evd on the shared series") { check_against_evd(false); }

TEST_CASE("Port Pirie has evd's standard errors, and alpha = 1 as a proper result") {
  const auto y = read_series("portpirie.csv");
  for (const mle_fit& fit : {fit_mle(y, m1()), fit_mle(y, m3())}) {
    CHECK_THAT(fit.standard_error("mu0"), near(0.02793, 1e-5));
    CHECK_THAT(fit.standard_error("sigma"), near(0.02025, 1e-5));
    CHECK_THAT(fit.standard_error("xi"), near(0.09826, 1e-5));
    CHECK_THAT(fit.return_level(100), near(4.6884, 1e-4));
  }
  const mle_fit fit = fit_mle(y, m3());
  CHECK(fit["alpha"] == 1);
  CHECK(fit.on_boundary());
  CHECK(std::isnan(fit.standard_error("alpha")));
  CHECK_THAT(fit.aic(), near(8 - 2 * 4.33905847, 1e-6));
  CHECK_THAT(fit.bic(), near(4 * std::log(65) - 2 * 4.33905847, 1e-6));
}

TEST_CASE("the covariance inverts the curvature of the plain log-likelihood") {
  const mle_fit fit = fit_mle(read_series("venice.csv"), m4());
  const Eigen::MatrixXd root = fit.covariance().llt().matrixL();
  for (int i = 0; i < 5; ++i) {
    const auto at = [&](double step) {
      const fitted_model moved(fit.model(), fit.parameters() + step * root.col(i));
      return log_likelihood(moved.chain(), fit.model().maxima());
    };
    CHECK_THAT((at(0.003) - 2 * at(0) + at(-0.003)) / 9e-6, near(-1, 1e-4));
  }
}

TEST_CASE("samples on which other fitters have failed") {
  struct known {
    const char* file;
    std::array<double, 3> parameters;
    double log_likelihood, margin;
  };
  for (const known& k :
       {known{"potomac.csv", {87535.8, 42499.3, 0.19077}, -1308.434, 1e-3},
        known{"awkward/poor_start.csv", {297.9541, 75.7912, -0.20949}, -115.89465, 1e-5},
        known{
            "awkward/short_upper_tail.csv", {-6.513376, 2.939554, -0.431541}, -6849.64337, 1e-5}}) {
    if (!available(k.file)) return;
    const mle_fit fit = fit_mle(read_series(k.file, "value", false));
    CHECK_THAT(fit.log_likelihood(), near(k.log_likelihood, k.margin));
    for (int i = 0; i < 3; ++i) CHECK(error(fit.parameters()[i], k.parameters.at(i)) < 5e-5);
  }
  CHECK(fit_mle(read_series("awkward/shape_at_minus_one.csv")).status() ==
        fit_status::shape_at_minus_one);
  CHECK(fit_mle(read_series("awkward/tied_minimum.csv")).status() ==
        fit_status::unbounded_likelihood);
}

TEST_CASE("a likelihood with no proper maximum gives a status and no numbers") {
  const mle_fit crowded = fit_mle(std::array{9.9, 2.0, 9.7, 10.0, 6.0, 9.5, 9.95, 8.0, 9.8});
  CHECK(crowded.status() == fit_status::shape_at_minus_one);
  CHECK(std::isnan(crowded["xi"]));
  CHECK(std::isnan(crowded.aic()));
  CHECK(std::isnan(crowded.standard_error("xi")));
  CHECK_ERROR(std::domain_error, crowded.return_level(100), "did not converge");
  CHECK(fit_mle(std::array{1.0, 1.0, 5.0, 1.0, 1.0, 1.1, 9.0, 1.5, 1.0, 2.5}).status() ==
        fit_status::unbounded_likelihood);
}

TEST_CASE("below xi = -0.5 a maximum has no standard errors") {
  auto rng = seeded();
  const mle_fit fit = fit_mle(simulate(drifting_chain(-0.7, 1), 2000, rng));
  REQUIRE(fit.converged());
  CHECK_THAT(fit["xi"], near(-0.7, 0.06));
  CHECK_FALSE(fit.is_regular());
  CHECK(std::isnan(fit.standard_error("xi")));
}

TEST_CASE("a fit follows a change of units, of time and of sign") {
  const auto y = read_series("venice.csv");
  const mle_fit base = fit_mle(y, m4());
  for (const auto& [factor, shift] :
       {std::pair{1e-6, 0.0}, {1e5, 0.0}, {1.0, 1e6}, {1e100, 0.0}, {-1.0, 0.0}}) {
    CAPTURE(factor, shift);
    const mle_fit fit =
        fit_mle(affine(y, factor, shift), m4(factor > 0 ? extremes::maxima : extremes::minima));
    const double size = std::abs(factor);
    CHECK(error((fit["mu0"] - shift) / size, base["mu0"]) < 1e-9);
    CHECK(error(fit["sigma"] / size, base["sigma"]) < 1e-9);
    CHECK(error(fit["alpha"], base["alpha"]) < 1e-9);
    CHECK(error(fit.standard_error("mu1") / size, base.standard_error("mu1")) < 1e-6);
    CHECK(error((fit.next_quantile() - shift) / factor, base.next_quantile()) < 1e-9);
    CHECK(error(fit.log_likelihood() + 125 * std::log(size), base.log_likelihood()) < 1e-12);
  }
  const mle_fit dated = fit_mle(y, {.trend = true, .dependence = markov(), .first_time = 1887});
  CHECK(error(dated["mu0"] + 1886 * dated["mu1"], base["mu0"]) < 1e-9);
  CHECK(error(dated.next_quantile(), base.next_quantile()) < 1e-9);
}

TEST_CASE("no converged fit lies below the truth or below a nested model") {
  auto rng = seeded();
  int converged = 0;
  for (int i = 0; i < 500; ++i) {
    const fit_trial trial(rng);
    CAPTURE(i, trial.n);
    REQUIRE(trial.below_truth == 0);
    REQUIRE(trial.below_nested == 0);
    converged += trial.status[3] == fit_status::converged ? 1 : 0;
  }
  CHECK(converged > 480);
}

TEST_CASE("a series that cannot be fitted is refused with the reason") {
  using std::invalid_argument;
  CHECK_ERROR(invalid_argument, fit_mle(std::vector{1.0, 2.0, missing, 4.0}),
              "observed blocks is 3, but must be at least 4");
  CHECK_ERROR(invalid_argument, fit_mle(std::vector(9, 3.5), m1(extremes::minima)),
              "constant at 3.5");
  CHECK_ERROR(invalid_argument, fit_mle(std::vector{1.0, 2.0, inf, 4.0, 5.0}), "series[2] is inf");
  CHECK_ERROR(invalid_argument, fit_mle(std::vector{0.1, 0.2, 0.3, 0.4, 0.5, 0.6}, m2()),
              "once its trend");
  const std::vector alternate{1.0, missing, 3.0, missing, 2.0, missing, 5.0, missing, 4.0};
  CHECK_ERROR(invalid_argument, fit_mle(alternate, m3()), "2 consecutive observed blocks");
  CHECK_ERROR(invalid_argument, fit_mle(alternate)["alpha"],
              "no parameter 'alpha'; the model has mu0, sigma, xi");
}
