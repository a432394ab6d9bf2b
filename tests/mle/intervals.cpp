#include "support/catch.hpp"
#include "support/regions.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// The deviance with a quantity held at `value`, the classical way: solve for mu0, and search the
// other parameters without derivatives.
double deviance_at(const mle_fit& fit, const quantity& q, double value) {
  const auto best_over_mu0 = [&](Eigen::VectorXd p) {
    const auto miss = [&](double mu0) {
      p[0] = mu0;
      return fit.model().sign() * (q(fitted_model(fit.model(), p)) - value);
    };
    if (p[p.size() - 1] > 1 || p[p.size() - 1] <= 0) return -inf;
    p[0] = detail::find_increasing_root(miss, fit["mu0"], 1.0, 1e-13);
    return std::isfinite(p[0])
               ? log_likelihood(fitted_model(fit.model(), p).chain(), fit.model().maxima())
               : -inf;
  };
  auto rng = seeded();
  const Eigen::MatrixXd root = fit.covariance().llt().matrixL();
  Eigen::VectorXd p = fit.parameters();
  double best = best_over_mu0(p);
  for (int i = 0; i < 3000; ++i) {
    const Eigen::VectorXd step =
        Eigen::VectorXd::NullaryExpr(p.size(), [&] { return uniform(rng, -1, 1); });
    const Eigen::VectorXd trial = p + std::exp(-i / 400.0) * root * step;
    if (const double reached = best_over_mu0(trial); !(reached <= best))
      std::tie(p, best) = std::pair{trial, reached};
    if (std::isnan(best)) break;
  }
  return 2 * (fit.log_likelihood() - best);
}

}  // namespace

TEST_CASE("Port Pirie's 100-year level has evd's intervals, in any units") {
  for (const auto& [factor, shift] : {std::pair{1.0, 0.0}, {1e-6, 0.0}, {1.0, 1e6}}) {
    const mle_fit fit = fit_mle(affine(read_series("portpirie.csv"), factor, shift));
    const interval profile = return_levels(fit, {10, 100}).at(1);
    CHECK_THAT((profile.lower - shift) / factor, near(4.4904, 1e-4));
    CHECK_THAT((profile.upper - shift) / factor, near(5.2607, 1e-4));
    CHECK(profile.note.empty());
    const interval delta = delta_interval(fit, quantities::return_level(100));
    CHECK_THAT((delta.upper - delta.estimate) / factor / 1.959964, near(0.1588, 2e-4));
  }
}

TEST_CASE("a parameter's profile interval ends where holding it costs the critical deviance") {
  for (const char* file : {"venice.csv", "dover.csv"}) {
    const auto y = read_series(file);
    const mle_fit fit = fit_mle(y, m4());
    for (const std::string& name : fit.model().names()) {
      const interval range = profile_interval(fit, quantities::parameter(name));
      for (const double end : {range.lower, range.upper}) {
        CAPTURE(file, name, end);
        model_options held = m4();
        held.fixed[name] = end;
        const double deviance = 2 * (fit.log_likelihood() - fit_mle(y, held).log_likelihood());
        if (name == "alpha" && end == 1) {
          CHECK(deviance < chi_squared_95);
        } else {
          CHECK_THAT(deviance, near(chi_squared_95, 1e-5));
        }
      }
    }
  }
}

TEST_CASE("the conditional quantile's profile interval agrees with a direct search") {
  const mle_fit fit = fit_mle(affine(read_series("venice.csv"), -1), m3(extremes::minima));
  for (const quantity& q : {quantities::next_quantile(), quantities::return_level(100)}) {
    const interval range = profile_interval(fit, q);
    CHECK_THAT(deviance_at(fit, q, range.lower), near(chi_squared_95, 1e-3));
    CHECK_THAT(deviance_at(fit, q, range.upper), near(chi_squared_95, 1e-3));
  }
}

TEST_CASE("profile intervals are found for random series") {
  auto rng = seeded();
  for (int i = 0; i < 60; ++i) {
    const mle_fit fit = fit_mle(
        simulate(drifting_chain(uniform(rng, -0.3, 0.4), uniform(rng, 0.4, 1)), 60, rng), m3());
    for (const quantity& q :
         {quantities::next_quantile(), quantities::return_level(100), quantities::chi()}) {
      CAPTURE(i);
      const interval wide = profile_interval(fit, q);
      const interval narrow = profile_interval(fit, q, 0.5);
      CHECK(narrow.contains(narrow.estimate));
      CHECK(wide.contains(narrow.lower));
      CHECK(wide.contains(narrow.upper));
    }
  }
}

TEST_CASE("an interval that has no end, or does not apply, says so") {
  const mle_fit few = fit_mle(std::array{3.0, 5.5, 4.2, 7.0, 6.1, 4.9, 8.3, 5.2});
  const interval shape = profile_interval(few, quantities::parameter("xi"), 0.99);
  CHECK(shape.lower == -inf);
  CHECK_FALSE(shape.is_bounded());
  CHECK_THAT(shape.note, says("no finite lower end exists"));
  const mle_fit heavy = fit_mle(std::array{1.0, 1.4, 2.1, 30.0, 3.0, 1.7, 9.0, 5.0});
  CHECK(profile_interval(heavy, quantities::return_level(100), 0.999).upper == inf);

  const mle_fit bound = fit_mle(read_series("portpirie.csv"), m3());
  CHECK_THAT(delta_interval(bound, quantities::parameter("alpha")).note, says("no standard error"));
  CHECK_ERROR(std::domain_error, profile_interval(bound, quantities::chi(), 95), "level is 95");
}

TEST_CASE("with much data the four kinds of interval agree") {
  auto rng = seeded();
  const mle_fit fit = fit_mle(simulate(drifting_chain(0.1, 0.7), 1500, rng), m3());
  const quantity q = quantities::next_quantile();
  const interval delta = delta_interval(fit, q);
  const posterior p = sample_posterior(fit.model(), rng, {.draws = 1000, .warmup = 200});
  for (const interval& other :
       {profile_interval(fit, q), bootstrap_interval(bootstrap(fit, rng), q),
        credible_interval(p, q)}) {
    CHECK_THAT(other.lower, near(delta.lower, 0.1 * (delta.upper - delta.lower)));
    CHECK_THAT(other.upper, near(delta.upper, 0.1 * (delta.upper - delta.lower)));
  }
}

TEST_CASE("a design level is passed with the stated risk") {
  const mle_fit fit = fit_mle(affine(read_series("venice.csv"), -1), m4(extremes::minima));
  const double level = fit.design_level(0.1, 30);
  CHECK_THAT(fit.exceedance_probability(level, 30), near(0.1, 1e-8));
  CHECK(level < fit.forecast_quantile(30, 0.9));
  CHECK(error(fit.design_level(0.05, 1), fit.next_quantile(0.95)) < 1e-8);
}
