#include <Eigen/LU>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// The covariate of the examples, moved by `origin`, with one more value for the next block.
covariates warming_of(const std::string& file, double origin = 0) {
  std::vector<double> x = read_series(file, "gmst");
  x.push_back(1.3);
  return {affine(x, 1, origin), {"gmst"}};
}

gev_model warming_rain(model_options options, double origin = 0) {
  options.growth = warming_of("warming_rain.csv", origin);
  return gev_model(read_series("warming_rain.csv"), options);
}

// Growth together with each other feature.
std::vector<gev_model> growing_models() {
  auto rng = seeded();
  auto y = read_series("warming_rain.csv");
  const covariates x = warming_of("warming_rain.csv", 3);
  std::vector<double> noise(y.size() + 1);
  for (double& value : noise) value = uniform(rng, 1, 2);
  const covariates other{noise, {"other"}};
  std::vector<gev_model> models{
      warming_rain(m4<bivariate_gaussian, 2>(), 3),
      warming_rain({.location = other, .scale = other, .shape = other}, 3),
      warming_rain({.dependence = markov(), .fixed = {{"mu0", 50}}}),
      warming_rain({.fixed = {{"sigma", 10}, {"xi", 0}}}),
      warming_rain({.trend = true, .fixed = {{"mu1", 0}, {"growth_gmst", 0.07}}}, 3)};
  y[10] = y[11] = std::nan("");
  models.emplace_back(censor(y, {.below = 45, .above = 80}),
                      model_options{.dependence = markov(), .gaps = gap_rule::exact, .growth = x});
  std::vector<censored_block> historic(y.begin(), y.end());
  std::fill_n(historic.begin(), 40, censored_block::below(90));
  models.emplace_back(historic, model_options{.trend = true, .growth = x});
  models.emplace_back(
      censor(y, {.resolution = 5}),
      model_options{.kind = extremes::minima, .fixed = {{"growth_gmst", 0.1}}, .growth = x});
  std::vector<double> days = simulate(drifting_chain(0.1, 0.6), 4000, rng);
  std::vector<double> season(4001);
  for (std::size_t t = 0; t < days.size(); ++t)
    days[t] *= std::exp(0.1 * (season[t] = std::floor(static_cast<double>(t) / 500)));
  models.emplace_back(days,
                      model_options{.dependence = markov(), .threshold = 24, .growth = {season}});
  return models;
}

Eigen::VectorXd scattered_point(Eigen::VectorXd x, std::mt19937_64& rng) {
  for (double& value : x) value += uniform(rng, -0.05, 0.05);
  return x;
}

template <class Function>
void check_gradient(Function& f, const Eigen::VectorXd& x) {
  Eigen::VectorXd gradient(x.size());
  f(x, gradient);
  for (Eigen::Index j = 0; j < x.size(); ++j) {
    const Eigen::VectorXd step = 1e-5 * Eigen::VectorXd::Unit(x.size(), j);
    const double slope = (f(x + step) - f(x - step)) / 2e-5;
    CHECK_THAT(gradient[j], near(slope, 1e-4 * (1 + std::abs(slope))));
  }
}

// log |det| of a map's derivatives in the parameters that are free, by differences.
template <class Map>
double log_volume(const gev_model& model, Map parameters, const Eigen::VectorXd& x) {
  Eigen::MatrixXd jacobian(x.size(), x.size());
  for (Eigen::Index j = 0; j < x.size(); ++j) {
    const Eigen::VectorXd step = 1e-5 * Eigen::VectorXd::Unit(x.size(), j);
    const Eigen::VectorXd slope = (parameters(x + step) - parameters(x - step)) / 2e-5;
    for (Eigen::Index i = 0, free = 0; i < slope.size(); ++i) {
      if (detail::spec_of(model).is_free(i)) jacobian(free++, j) = slope[i];
    }
  }
  return std::log(std::abs(jacobian.determinant()));
}

}  // namespace

TEST_CASE("fits with growth match those of NumPy, wherever the covariate's origin lies") {
  for (const row& r : read_table(source_path("tests/reference/growth.csv"))) {
    CAPTURE(r.at("file"), r.at("model"));
    const auto fit_at = [&](double origin) {
      return fit_mle(
          read_series(r.at("file")),
          {.kind = r.at("file").ends_with("_min.csv") ? extremes::minima : extremes::maxima,
           .dependence = markov().at_order(r.at("model") == "M3" ? 1 : 0),
           .growth = warming_of(r.at("file"), origin)});
    };
    const mle_fit fit = fit_at(0);
    CHECK_THAT(fit.log_likelihood(), near(std::stod(r.at("log_likelihood")), 1e-5));
    for (const std::string& name : fit.model().names())
      CHECK_THAT(fit[name], near(std::stod(r.at(name)), 1e-4 * fit.standard_error(name)));
    const mle_fit far = fit_at(287);
    CHECK(error(far.return_level(100), fit.return_level(100)) < 1e-7);
    CHECK(error(far.standard_error("growth_gmst"), fit.standard_error("growth_gmst")) < 1e-5);
    const double ratio =
        fit.at({{"gmst", 1.2}}).return_level(30) / fit.at({{"gmst", 0}}).return_level(30);
    CHECK(error(quantities::growth_percent("gmst", 1.2)(fit), 100 * (ratio - 1)) < 1e-12);
  }
}

TEST_CASE("with growth, the working likelihood, its slopes and its Jacobians are the model's") {
  auto rng = seeded();
  for (const gev_model& model : growing_models()) {
    CAPTURE(model.names());
    const mle_fit fit = fit_mle(model);
    REQUIRE(fit.converged());
    const objective f(model);
    const Eigen::VectorXd x = scattered_point(f.start(), rng);
    const Eigen::VectorXd other = scattered_point(f.start(), rng);
    CHECK_THAT(f(x), near(fitted_model(model, f.parameters(x)).log_likelihood(), 1e-6));
    CHECK((f.coordinates(f.parameters(x)) - x).norm() < 1e-9);
    check_gradient(f, x);
    const auto parameters = [&](const Eigen::VectorXd& point) { return f.parameters(point); };
    CHECK_THAT(f.log_jacobian(x) - f.log_jacobian(other),
               near(log_volume(model, parameters, x) - log_volume(model, parameters, other), 1e-6));
    for (const std::string& name : model.names()) {
      if (!(fit.standard_error(name) > 0)) continue;
      const interval delta = delta_interval(fit, name);
      CHECK(error((delta.upper - delta.lower) / 2, 1.959964 * fit.standard_error(name)) < 1e-3);
    }

    // A flat prior of the parameters themselves leaves only the Jacobian.
    log_posterior flat(model, prior{});
    const auto drawn = [&](const Eigen::VectorXd& z) -> Eigen::VectorXd {
      return flat.parameters(z);
    };
    const Eigen::VectorXd z = scattered_point(flat.start(), rng);
    const Eigen::VectorXd z2 = scattered_point(flat.start(), rng);
    CHECK_THAT(flat.log_prior(z) - flat.log_prior(z2),
               near(log_volume(model, drawn, z) - log_volume(model, drawn, z2), 1e-6));
    for (const prior& p : {paper_prior(model), default_prior(model)}) {
      log_posterior density(model, p);
      check_gradient(density, scattered_point(density.start(), rng));
    }
  }
}

TEST_CASE("the posterior and the evidence under growth are those of a plain sum") {
  auto rng = seeded();
  const gev_model model = warming_rain({.fixed = {{"xi", 0}}}, 1);
  prior p;
  p["mu0"] = normal_prior(48, 3);
  p["sigma"] = lognormal_prior(2.2, 0.2);
  p["growth_gmst"] = normal_prior(0.07, 0.05);
  double total = 0;
  double growth = 0;
  constexpr int nodes = 40;
  const auto node = [](int k) { return 9 * (k + 0.5) / nodes - 4.5; };
  for (int i = 0; i < nodes * nodes * nodes; ++i) {
    const Eigen::Vector3d z(node(i % nodes), node(i / nodes % nodes), node(i / nodes / nodes));
    const Eigen::VectorXd at{{48 + 3 * z[0], std::exp(2.2 + 0.2 * z[1]), 0, 0.07 + 0.05 * z[2]}};
    const double mass = std::exp(fitted_model(model, at).log_likelihood() - z.squaredNorm() / 2) *
                        std::pow(9.0 / nodes / std::sqrt(2 * std::numbers::pi), 3);
    total += mass;
    growth += mass * at[3];
  }
  const posterior drawn = sample_posterior(model, p, rng);
  const draw_summary s = drawn.summary("growth_gmst");
  CHECK_THAT(s.mean, near(growth / total, 4 * s.mcse_mean));
  CHECK_THAT(log_evidence(drawn).value, near(std::log(total), 0.02));
}

TEST_CASE("the average under growth follows the covariate's origin, and the bootstrap works") {
  const auto answer = [](double origin) {
    auto rng = seeded();
    return average_models(warming_rain(m2(), origin), rng, {.sampler = {.draws = 1000}});
  };
  const dependence_average near_zero = answer(0);
  const dependence_average far = answer(287);
  CHECK(far.converged());
  CHECK(far.findings().empty());
  CHECK_THAT(far.probability_of_trend(), near(near_zero.probability_of_trend(), 0.03));
  CHECK(error(far.predictive_return_level(100), near_zero.predictive_return_level(100)) < 0.02);

  auto rng = seeded();
  const mle_fit fit = fit_mle(warming_rain(m1()));
  const quantity percent = quantities::growth_percent("gmst");
  const interval profile = profile_interval(fit, percent);
  const interval simulated = bootstrap_interval(bootstrap(fit, rng, {.replicates = 400}), percent);
  CHECK_THAT(simulated.upper, near(profile.upper, 0.15 * (profile.upper - profile.lower)));
  CHECK(likelihood_ratio_test(fit_mle(fit.model().data()), fit).degrees_of_freedom == 1);
}

TEST_CASE("growth refuses values on both sides of zero, and takes zeros") {
  auto y = read_series("warming_rain.csv");
  const model_options options{.growth = warming_of("warming_rain.csv")};
  CHECK_ERROR(std::invalid_argument, gev_model(affine(y, 1, -50), options), "one side of zero");
  y[3] = 0;
  CHECK(fit_mle(y, options).converged());
  CHECK(fit_mle(censor(y, {.resolution = 0.1}), options).converged());
  CHECK_ERROR(std::invalid_argument, gev_model(affine(y, 0, 5), options), "constant");
}
