#include <gevchain/mcmc/detail/variates.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace testing;

TEST_CASE("exp and log on packs agree with long double in every lane") {
  using gevchain::detail::pack;
  auto rng = seeded();
  std::array<double, pack::size> in{};
  std::array<double, pack::size> out{};
  double worst = 0;
  const auto compare = [&](auto on_pack, auto exact) {
    on_pack(pack::load(in.data())).store(out.data());
    for (std::size_t i = 0; i < in.size(); ++i)
      worst = greater_of(worst, error(out.at(i), exact(static_cast<long double>(in.at(i)))));
  };
  for (int trial = 0; trial < 5000; ++trial) {
    for (double& x : in) x = uniform(rng, -1, 1) * std::pow(700, uniform(rng, -3, 1));
    compare([](const pack& x) { return exp(x); }, [](long double x) { return std::exp(x); });
    in = out;
    compare([](const pack& x) { return log(x); }, [](long double x) { return std::log(x); });
  }
  CHECK(worst < 3 * std::numeric_limits<double>::epsilon());
  CHECK(exp(pack(800.0)).least() == inf);
  CHECK(std::isnan(log(pack(inf)).sum()));
}

TEST_CASE("batched variates have their laws") {
  gevchain::detail::variates random(seeded()());
  std::vector<double> normal(50000);
  std::vector<double> exponential(normal.size());
  for (double& u : normal) u = std::erfc(random.normal() / std::sqrt(2)) / 2;
  for (double& u : exponential) u = std::exp(-random.exponential());
  CHECK(kolmogorov(normal) < kolmogorov_limit);
  CHECK(kolmogorov(exponential) < kolmogorov_limit);
}
