// Every set of vector instructions that this machine has, in one program: the macro that pins a set
// names one of our own, which passes each kernel on to the set under test.
#include <string_view>

namespace gevchain::detail::instructions {

struct portable;
struct sse2;
#if defined(__x86_64__) && !defined(_WIN32)
struct avx2;
struct avx512;
#else
using avx2 = sse2;
using avx512 = sse2;
#endif

struct under_test {
  static inline std::string_view name;

  template <class Kernel, class A = avx512, class B = avx2, class C = sse2, class D = portable>
  static auto run(const Kernel& kernel) {
    if (name == "avx512") return A::run(kernel);
    if (name == "avx2") return B::run(kernel);
    return name == "sse2" ? C::run(kernel) : D::run(kernel);
  }
};

}  // namespace gevchain::detail::instructions

#undef GEVCHAIN_INSTRUCTIONS
#define GEVCHAIN_INSTRUCTIONS under_test

#include <gevchain/core.hpp>
#include <gevchain/mcmc/detail/variates.hpp>
#include <gevchain/model/fitted_model.hpp>
#include <gevchain/model/objective.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

template <class Check>
void with_each_set(Check check) {
  namespace sets = detail::instructions;
  std::vector<std::string_view> names{"portable", "sse2"};
  if (sets::avx2::is_supported()) names.emplace_back("avx2");
  if (sets::avx512::is_supported()) names.emplace_back("avx512");
  for (const std::string_view name : names) {
    CAPTURE(name);
    sets::under_test::name = name;
    check();
  }
}

using lanes = std::array<double, detail::widest_pack>;

template <class F>
lanes on_lanes(const lanes& in, F f) {
  lanes out{};
  detail::on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    for (int i = 0; i < detail::widest_pack; i += pack::size) f(pack::load(&in[i])).store(&out[i]);
  });
  return out;
}

// The worst relative error of f, in units of epsilon, at arguments that `draw` makes.
template <class F, class Exact, class Draw>
double worst_ulps(F f, Exact exact, Draw draw) {
  double worst = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    lanes in{};
    std::generate(in.begin(), in.end(), draw);
    const lanes out = on_lanes(in, f);
    for (std::size_t i = 0; i < in.size(); ++i)
      worst = greater_of(worst, error(out.at(i), exact(static_cast<long double>(in.at(i)))));
  }
  return worst / std::numeric_limits<double>::epsilon();
}

}  // namespace

TEST_CASE("elementary functions on packs agree with long double in every lane") {
  with_each_set([] {
    auto rng = seeded();
    const auto any_size = [&] { return uniform(rng, -1, 1) * std::pow(700, uniform(rng, -3, 1)); };
    const auto positive = [&] { return std::exp(any_size()); };
    const auto on_exp = [](const auto& x) { return exp(x); };
    const auto on_log = [](const auto& x) { return log(x); };
    CHECK(worst_ulps(
              on_exp, [](auto x) { return std::exp(x); }, any_size) < 3);
    CHECK(worst_ulps(
              on_log, [](auto x) { return std::log(x); }, positive) < 3);
    CHECK(worst_ulps([](const auto& x) { return inverse_sqrt(x); },
                     [](auto x) { return 1 / std::sqrt(x); }, positive) < 3);
    CHECK(worst_ulps([](const auto& x) { return fitted_mills_ratio(x); },
                     [](auto x) {
                       return std::erfc(x / std::sqrt(2.0L)) * std::exp(x * x / 2) *
                              std::sqrt(std::acos(0.0L));
                     },
                     [&] { return uniform(rng, 0, 30); }) < 5);
    const auto up_to = [&](double most) {
      return [&, most] { return most * std::pow(uniform(rng, 0, 1), uniform(rng, 0, 9)); };
    };
    CHECK(worst_ulps([](const auto& x) { return log1p_to_one(x); },
                     [](auto x) { return std::log1p(x); }, up_to(1)) < 3);
    CHECK(worst_ulps([](const auto& x) { return expm1_to_one(x); },
                     [](auto x) { return std::expm1(x); }, up_to(std::log(2))) < 3);
    CHECK(on_lanes({800}, on_exp)[0] == inf);
    CHECK(std::isnan(on_lanes({missing}, on_exp)[0]));
    CHECK(std::isnan(on_lanes({inf}, on_log)[0]));
  });
}

TEST_CASE("batched variates have their laws") {
  with_each_set([] {
    detail::variates random(seeded()());
    std::vector<double> normal(50000);
    std::vector<double> exponential(normal.size());
    for (double& u : normal) u = std::erfc(random.normal() / std::sqrt(2)) / 2;
    for (double& u : exponential) u = std::exp(-random.exponential());
    CHECK(kolmogorov(normal) < kolmogorov_limit);
    CHECK(kolmogorov(exponential) < kolmogorov_limit);
  });
}

TEST_CASE(
    "with each set of instructions, the likelihood is the plain one, and its gradient right") {
  const std::vector<std::pair<any_dependence, std::vector<double>>> chains{
      {markov(), {0.02, 0.6, 0.999}},
      {markov<bivariate_husler_reiss>(), {0.01, 0.4, 1.5, 60}},
      {markov<bivariate_logistic, 2>(), {0.1, 0.6, 0.999}},
      {markov<bivariate_gaussian, 2>(), {-0.9, 0.4}}};
  with_each_set([&] {
    auto rng = seeded();
    for (const auto& [kind, values] : chains) {
      for (const double value : values) {
        for (const int n : {9, 16, 33, 530}) {
          std::vector<double> y(n);
          for (double& block : y) block = uniform(rng, -2, 7);
          y[4] = missing;
          const gev_model model(y, {.trend = true, .dependence = kind});
          Eigen::VectorXd p = Eigen::VectorXd::Constant(4 + kind.order(), value);
          p.head(4) << 0.1, 0.1 / n, 1.1, 0.05;
          const fitted_model at(model, p);
          const std::vector<double> terms = at.log_likelihood_terms();
          const double plain = std::accumulate(terms.begin(), terms.end(), 0.0);
          const objective f(model);
          const Eigen::VectorXd x = f.coordinates(p);
          Eigen::VectorXd gradient(x.size());
          CAPTURE(kind.name(0), p.transpose(), n);
          CHECK(error(at.log_likelihood(), plain) < 1e-12);
          CHECK(error(f(x, gradient), plain) < 1e-12);
          for (Eigen::Index i = 0; i < x.size(); ++i) {
            const auto along = [&](double h) {
              return f(x + h * Eigen::VectorXd::Unit(x.size(), i));
            };
            CHECK(error(gradient[i], slope(along, 0, 1e-5), std::abs(plain)) < 1e-8);
          }
        }
      }
    }
  });
}

TEST_CASE("with each set of instructions, the grids are right") {
  const gev_distribution gumbel{0, 1, 0};
  const markov_gev chain{gumbel, markov<bivariate_gaussian, 2>().at_order(1).with(0, 0.8)};
  const markov_gev leap{gumbel,
                        markov<bivariate_gaussian, 2>().at_order(1).with(0, 0.8 * 0.8 * 0.8)};
  with_each_set([&] {
    CHECK_THAT(log_likelihood(chain, std::array{0.4, missing, missing, 3.0}, gap_rule::exact),
               near(log_likelihood(leap, std::array{0.4, 3.0}), 1e-8));
    CHECK_THAT(cdf(forecast(chain, 0.4, 3), 2), near(cdf(forecast(leap, 0.4, 1), 2), 1e-9));
  });
}
