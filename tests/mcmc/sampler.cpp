#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// Checks the share of draws below a known quantile, to four Monte Carlo errors.
void check_quantile(const chain_draws& x, double p, double exact) {
  CHECK_THAT(share_below(x, exact), near(p, share_margin(p, ess_quantile(x, p))));
}

}  // namespace

TEST_CASE("the sampler finds a badly scaled normal from far away, with or without a gradient") {
  for (const int size : {1, 4, 20}) {
    auto rng = seeded();
    // An AR(1) process with correlation 0.9, each variable on its own scale.
    const Eigen::ArrayXd scale = Eigen::ArrayXd::LinSpaced(size, -9, 9).exp();
    const auto with_gradient = [=](const Eigen::VectorXd& x, Eigen::VectorXd& gradient) {
      const Eigen::ArrayXd u = x.array() / scale - 30;
      Eigen::ArrayXd z = u;
      z.tail(size - 1) = (u.tail(size - 1) - 0.9 * u.head(size - 1)) / std::sqrt(0.19);
      gradient = -z;
      gradient.tail(size - 1) /= std::sqrt(0.19);
      gradient.head(size - 1).array() += 0.9 / std::sqrt(0.19) * z.tail(size - 1);
      gradient.array() /= scale;
      return -z.square().sum() / 2;
    };
    const auto value_only = [=, unused = Eigen::VectorXd(size)](const Eigen::VectorXd& x) mutable {
      return with_gradient(x, unused);
    };
    const Eigen::VectorXd start = Eigen::VectorXd::Zero(size);
    const sampler_options options{.draws = 1000, .warmup = 300};
    for (const mcmc_draws& draws :
         {sample(with_gradient, start, rng, options), sample(value_only, start, rng, options)}) {
      CAPTURE(size);
      CHECK(draws.converged());
      for (const int j : {0, size - 1})
        check_quantile(draws.by_chain(j), 0.975, scale[j] * (30 + 1.959964));
    }
  }
}

TEST_CASE("the sampler copes with walls, flat tops and a curved ridge") {
  auto rng = seeded();
  const auto walled = [](const Eigen::VectorXd& x) {
    return x[0] > 0 && std::abs(x[1]) < 1 ? -x[0] : missing;
  };
  const mcmc_draws box = sample(walled, Eigen::VectorXd{{3, 0.2}}, rng);
  CHECK(box.converged());
  check_quantile(box.by_chain(0), 0.95, -std::log(0.05));
  check_quantile(box.by_chain(1), 0.05, -0.9);

  const auto curved = [](const Eigen::VectorXd& x) {
    return -(x[0] * x[0] + std::pow(x[1] - x[0] * x[0], 2)) / 2;
  };
  const mcmc_draws banana = sample(curved, Eigen::VectorXd::Zero(2), rng, {.thin = 4});
  CHECK(banana.converged());
  check_quantile(banana.by_chain(0), 0.025, -1.959964);
}

TEST_CASE("a transport map proposal draws from the density that it states") {
  auto rng = seeded();
  std::normal_distribution<double> normal;
  Eigen::MatrixXd banana(4000, 3);
  for (auto row : banana.rowwise()) {
    const double x = normal(rng);
    row << x, 0.4 * (x * x - 1) + 0.8 * normal(rng), std::exp(0.3 * x) * (normal(rng) + 0.2 * x);
    row[2] += 0.15 * row[2] * row[2];
  }
  const auto proposal = detail::transport_map_proposal::fit(banana);
  REQUIRE(proposal.has_value());

  // Weighted by a narrow normal over that density, the draws must have the normal's moments.
  detail::variates random(rng());
  Eigen::VectorXd u(3);
  detail::transport_map_proposal::workspace work(3);
  constexpr int count = 100'000;
  Eigen::ArrayXd weights(count);
  Eigen::ArrayXXd draws(count, 3);
  double worst = 0;
  for (int i = 0; i < count; ++i) {
    const double log_density = proposal->draw(u, random, work);
    worst = greater_of(worst, std::abs(proposal->log_density(u, work) - log_density));
    weights[i] = std::exp(-u.squaredNorm() - log_density);
    draws.row(i) = u;
  }
  CHECK(worst < 1e-9);
  weights /= weights.sum();
  const double margin = 4 * std::sqrt(weights.square().sum() / 2);
  for (int j = 0; j < 3; ++j) {
    CHECK_THAT((weights * draws.col(j)).sum(), near(0, margin));
    CHECK_THAT((weights * draws.col(j).square()).sum(), near(0.5, margin));
  }
}

TEST_CASE("the sampler reports progress, can be cancelled, and passes errors on") {
  auto rng = seeded();
  const auto normal = [](const Eigen::VectorXd& x) { return -x.squaredNorm() / 2; };
  const Eigen::VectorXd start = Eigen::VectorXd::Zero(2);
  std::vector<double> shares;
  const auto record = [&](double share) {
    shares.push_back(share);
    return true;
  };
  const mcmc_draws whole =
      sample(normal, start, rng, {.chains = 3, .draws = 700, .thin = 2, .progress = record});
  CHECK(whole.values.rows() == 2100);
  for (std::size_t i = 1; i < shares.size(); ++i) REQUIRE(shares[i - 1] <= shares[i]);
  CHECK(shares.back() == 1);

  const mcmc_draws cut =
      sample(normal, start, rng,
             {.chains = 2, .threads = 1, .progress = [](double share) { return share < 0.8; }});
  CHECK(cut.cancelled);
  CHECK_FALSE(cut.converged());
  REQUIRE(cut.values.rows() > 0);
  CHECK(cut.values.rows() < 10000);
  CHECK((cut.log_density + cut.values.rowwise().squaredNorm() / 2).norm() < 1e-12);

  const auto failing = [](const Eigen::VectorXd& x) {
    return x[0] < 3.5 ? -x.squaredNorm() / 2 : throw std::runtime_error("mine");
  };
  CHECK_ERROR(std::runtime_error, sample(failing, start, rng), "mine");
  CHECK_ERROR(std::invalid_argument, sample(normal, start, rng, {.draws = 0}), "draws is 0");
  CHECK_ERROR(std::invalid_argument,
              sample([](const Eigen::VectorXd&) { return -inf; }, start, rng),
              "not finite at the start");
}
