#include <gevchain/mcmc/detail/importance_sampler.hpp>

#include <boost/math/distributions/gamma.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// The logs of gamma variates with the shapes 2, 3 and 4, and a normal one that bends with the
// first.
double skewed_and_bent(const Eigen::VectorXd& x) {
  double sum = -std::pow(x[3] - x[0] * x[0] / 4, 2) / 2;
  for (int i = 0; i < 3; ++i) sum += (i + 2) * x[i] - std::exp(x[i]);
  return sum;
}

template <class Density>
detail::importance_sampler importance_sampler_of(Density density, int size) {
  return {{density, size}, Eigen::VectorXd::Zero(size)};
}

}  // namespace

TEST_CASE(
    "importance sampling gives a density's integral and quantiles, within its stated errors") {
  auto rng = seeded();
  const double exact = std::log(1 * 2 * 6 * std::sqrt(2 * std::numbers::pi));
  const double low = std::log(quantile(boost::math::gamma_distribution(2.0), 0.025));
  constexpr int runs = 40;
  Eigen::ArrayXd integral_scores(runs);
  Eigen::ArrayXd tail_scores(runs);
  for (int run = 0; run < runs; ++run) {
    auto sampler = importance_sampler_of(skewed_and_bent, 4);
    REQUIRE(sampler.run({.draws = 250}, rng()));
    const auto found = sampler.run({.draws = 1500}, rng());  // which adds to the first run
    REQUIRE(found);
    REQUIRE(found->draws.values.rows() == 6000);
    integral_scores[run] = (found->log_integral.value - exact) / found->log_integral.error;
    const Eigen::MatrixXd first = found->draws.by_chain(0);
    tail_scores[run] =
        (share_below(first, low) - 0.025) / std::sqrt(0.025 * 0.975 / ess_quantile(first, 0.025));
  }
  for (const Eigen::ArrayXd& scores : {integral_scores, tail_scores}) {
    CHECK_THAT(scores.mean(), near(0, 4 / std::sqrt(runs)));
    CHECK_THAT(std::sqrt(scores.square().mean()), near(1, 4 / std::sqrt(2 * runs)));
  }
}

TEST_CASE("importance sampling gives one result at any number of threads, and can be cancelled") {
  const auto run = [](const sampler_options& options) {
    return importance_sampler_of(skewed_and_bent, 4).run(options, 5).value().draws;
  };
  CHECK(run({.draws = 700, .threads = 1}).values == run({.draws = 700, .threads = 3}).values);
  const mcmc_draws cut = run({.progress = [](double share) { return share < 0.3; }});
  CHECK((cut.cancelled && cut.values.rows() == 0));
}

TEST_CASE("importance sampling gives up on a funnel and on heavy tails") {
  const auto funnel = [](const Eigen::VectorXd& x) {
    return -x[0] * x[0] / 18 - 2 * x[0] - x.tail(4).squaredNorm() * std::exp(-x[0]) / 2;
  };
  const auto cauchy = [](const Eigen::VectorXd& x) { return -x.array().square().log1p().sum(); };
  auto rng = seeded();
  for (int run = 0; run < 20; ++run) {
    CHECK_FALSE(importance_sampler_of(funnel, 5).run({.draws = 250}, rng()));
    CHECK_FALSE(importance_sampler_of(cauchy, 5).run({.draws = 250}, rng()));
  }
}
