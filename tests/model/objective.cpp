#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("the objective is the log-likelihood, with its gradient and Jacobian") {
  auto rng = seeded();
  auto y = simulate(drifting_chain(0.1, 0.6, 0.001), 1100, rng);
  y[3] = y[511] = missing;
  const auto random = [&](int columns) {
    return covariates{
        Eigen::MatrixXd::NullaryExpr(1100, columns, [&] { return uniform(rng, 1, 3); })};
  };
  const model_options rich{.trend = true,
                           .dependence = markov(),
                           .location = random(2),
                           .scale = random(2),
                           .shape = random(1)};
  model_options held = rich;
  held.fixed = {
      {"mu0", 10}, {"mu_x1", 0.1}, {"sigma", 2.5}, {"log_sigma_x2", 0.05}, {"xi_x1", 0.01}};
  for (const model_options& options : {m1(), m4(), rich, held}) {
    const gev_model model(y, options);
    const objective f(model);
    CAPTURE(f.size());
    const Eigen::VectorXd x = f.start() + Eigen::VectorXd::NullaryExpr(
                                              f.size(), [&] { return uniform(rng, -0.01, 0.01); });
    const fitted_model at(model, f.parameters(x));
    Eigen::VectorXd gradient(f.size());
    CHECK(error(f(x, gradient), log_likelihood(at.chain(), y)) < 1e-12);
    CHECK(error(f(x), f(x, gradient)) < 1e-14);
    CHECK((f.coordinates(at.parameters()) - x).norm() < 1e-12);
    for (const auto& [name, value] : options.fixed) CHECK(at[name] == value);

    // The map is triangular, so its determinant is the product of these slopes.
    const auto log_determinant = [&](const Eigen::VectorXd& point) {
      double sum = 0;
      for (Eigen::Index i = 0, j = 0; j < f.size(); ++i) {
        if (options.fixed.contains(model.names()[i])) continue;
        const Eigen::VectorXd unit = Eigen::VectorXd::Unit(f.size(), j++);
        sum +=
            std::log(slope([&](double h) { return f.parameters(point + h * unit)[i]; }, 0, 1e-3));
      }
      return sum;
    };
    const Eigen::VectorXd other = x.array() + 0.7;
    CHECK_THAT(f.log_jacobian(other) - f.log_jacobian(x),
               near(log_determinant(other) - log_determinant(x), 1e-8));
    for (Eigen::Index i = 0; i < f.size(); ++i) {
      const auto along = [&](double h) { return f(x + h * Eigen::VectorXd::Unit(f.size(), i)); };
      CHECK(error(gradient[i], slope(along, 0, 1e-5), 100) < 1e-7);
    }
  }
}

TEST_CASE("the objective is finite or minus infinity at any point") {
  auto rng = seeded();
  const objective f(gev_model(read_series("dover.csv"), m4()));
  const std::array awkward{0.0,   1e-320, 0.1,   -0.1,   -1.0, 40.0,   -40.0,
                           800.0, -800.0, 1e300, -1e300, inf,  missing};
  Eigen::VectorXd gradient(5);
  int finite = 0;
  for (int i = 0; i < 20000; ++i) {
    Eigen::VectorXd x = f.start();
    for (int k = 0; k < 2; ++k) x[static_cast<int>(rng() % 5)] = awkward.at(rng() % awkward.size());
    CAPTURE(x.transpose());
    REQUIRE(f(x) < 20);  // the maximum is 13.5
    REQUIRE(f(x, gradient) < 20);
    REQUIRE(gradient.allFinite());
    finite += std::isfinite(f(x)) ? 1 : 0;
  }
  CHECK(finite > 2000);
  CHECK(f(Eigen::VectorXd::Zero(2)) == -inf);
}
