// Censored blocks against closed forms, and against the rule that the parts of an event add up.
#include <gevchain/core.hpp>

#include <boost/math/distributions/normal.hpp>
#include <sstream>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

using known = censored_block;
using known_blocks = std::vector<censored_block>;

template <class Check>
void for_each_copula(Check check) {
  for (const double alpha : {0.15, 0.5, 0.97}) check(bivariate_logistic{alpha});
  for (const double rho : {-0.7, 0.2, 0.9}) check(bivariate_gaussian{rho});
  for (const double r : {0.5, 3.0}) check(bivariate_husler_reiss{r});
}

auto rising_margins(double xi) {
  return [xi](std::size_t t) { return gev_distribution{0.1 * static_cast<double>(t), 1, xi}; };
}

// The forward recursion with narrow panels over each block's whole range, and nothing left out.
template <class Chain>
double by_brute_force(const Chain& chain, const known_blocks& y, double panel) {
  detail::discrete_law law;
  double total = 0;
  for (std::size_t t = 0; t < y.size(); ++t) {
    const auto margin = chain.margin(t);
    const double low = std::max(-4.5, to_gumbel(margin, y[t].lower()));
    const double width = std::min(30.0, to_gumbel(margin, y[t].upper())) - low;
    detail::discrete_law next;
    if (y[t].is_exact()) {
      next = {{low}, {pdf(margin, y[t].value())}};
    } else {
      detail::for_each_gauss_node<15>(
          1 + static_cast<int>(width / panel), [&](double u, double weight) {
            next.nodes.push_back(low + u * width);
            next.masses.push_back(weight * width * pdf(gev_distribution{0, 1, 0}, low + u * width));
          });
    }
    std::vector<double> arriving(next.nodes.size(), 1);
    if (t > 0) {
      std::array<detail::node_list, 2> lists;
      lists[0].assign(law.nodes);
      lists[1].assign(next.nodes);
      detail::density_matrix densities;
      densities.fill(chain.dependence(), lists[0], lists[1]);
      for (int j = 0; j < lists[1].size; ++j)
        arriving[j] =
            std::inner_product(law.masses.begin(), law.masses.end(), densities.column(j), 0.0);
    }
    for (std::size_t j = 0; j < arriving.size(); ++j) next.masses[j] *= arriving[j];
    total += std::log(next.total());
    next.scale(1 / next.total());
    law = next;
  }
  return total;
}

}  // namespace

TEST_CASE("long runs of censored blocks agree with a far finer quadrature") {
  auto rng = seeded();
  for_each_copula([&](const auto& d) {
    const markov_gev chain{rising_margins(uniform(rng, -0.3, 0.3)), d};
    const auto y = simulate(chain, 16, rng);
    const double level = y[rng() % y.size()];
    for (const censoring& rule :
         {censoring{.below = level}, {.above = level}, {.below = level, .resolution = 1}}) {
      const known_blocks series = censor(y, rule);
      CAPTURE(d, series);
      CHECK_THAT(log_likelihood(chain, series), near(by_brute_force(chain, series, 0.6), 1e-8));
    }
  });
}

TEST_CASE("bounds that move, around blocks that are rare or missing, agree with it too") {
  auto rng = seeded();
  for_each_copula([&](const auto& d) {
    for (int trial = 0; trial < 4; ++trial) {
      const auto margins = [drift = uniform(rng, -0.1, 0.1)](std::size_t t) {
        return gev_distribution{drift * static_cast<double>(t), 1, 0};
      };
      // A flood far above the bound makes the integrand steep at the cut before it.
      known_blocks series(12, known::below(uniform(rng, 0, 4)));
      series[rng() % 12] = series[0].upper() + uniform(rng, 0, 3);
      series[rng() % 12] = known::between(-0.5, uniform(rng, 0, 5));
      series[1 + rng() % 10] = missing;
      const markov_gev chain{margins, d};
      CAPTURE(d, series, margins(1));
      CHECK_THAT(log_likelihood(chain, series, gap_rule::exact),
                 near(by_brute_force(chain, series, 0.6), 1e-8));
    }
  });
}

TEST_CASE("a cut panel integrates its polynomial up to the cut") {
  for (const double cut : {0.0, 0.03, 0.5, 0.81, 1.0}) {
    const auto shares = detail::shares_below<15>(cut);
    for (const int power : {0, 1, 14}) {
      double sum = 0;
      std::size_t j = 0;
      detail::for_each_gauss_node<15>(
          1, [&](double u, double weight) { sum += shares.at(j++) * weight * std::pow(u, power); });
      CHECK_THAT(sum, near(std::pow(cut, power + 1) / (power + 1), 1e-15));
    }
  }
}

TEST_CASE("two censored blocks have the probability of their rectangle") {
  const gev_distribution margin{0, 1, -0.2};  // its endpoint is 5
  const std::array cases{known::below(-1.5), known::below(1),         known::above(0),
                         known::above(2.5),  known::between(-1, 0.5), known::between(1, 9)};
  for_each_copula([&](const auto& d) {
    const auto joint = [&](double a, double b) {
      return cdf(d, to_frechet(margin, a), to_frechet(margin, b));
    };
    for (const censored_block& a : cases) {
      CHECK_THAT(log_likelihood(margin, known_blocks{a}),
                 near(std::log(cdf(margin, a.upper()) - cdf(margin, a.lower())), 1e-12));
      for (const censored_block& b : cases) {
        const double chance = joint(a.upper(), b.upper()) - joint(a.lower(), b.upper()) -
                              joint(a.upper(), b.lower()) + joint(a.lower(), b.lower());
        if (chance < 1e-6) continue;  // the differences above have lost their digits
        CAPTURE(d, a, b);
        CHECK_THAT(log_likelihood(markov_gev{margin, d}, known_blocks{a, b}),
                   near(std::log(chance), 1e-8));
      }
    }
  });
}

TEST_CASE("a censored block between two of a Gaussian chain has the law of a normal bridge") {
  const gev_distribution gumbel{0, 1, 0};
  const boost::math::normal normal;
  const auto score = [&](double l) {
    return std::isinf(l) ? l : -quantile(normal, cdf(complement(gumbel, l)));
  };
  for (const double rho : {-0.9, 0.3, 0.8, 0.98}) {
    for (const auto& ends : {std::array{0.4, 1.0}, {-2.0, -1.5}, {6.0, 9.0}}) {
      const double mean = rho * (score(ends[0]) + score(ends[1])) / (1 + rho * rho);
      const boost::math::normal bridge(mean, std::sqrt((1 - rho * rho) / (1 + rho * rho)));
      const double leap = log_likelihood(markov_gev{gumbel, bivariate_gaussian{rho * rho}}, ends);
      for (const censored_block& b : {known::below(-1), known::below(7), known::above(0.5),
                                      known::above(7), known::between(0, 1)}) {
        const double chance = cdf(bridge, score(b.upper())) - cdf(bridge, score(b.lower()));
        if (chance < 1e-6) continue;
        CAPTURE(rho, ends, b);
        CHECK_THAT(log_likelihood(markov_gev{gumbel, bivariate_gaussian{rho}},
                                  known_blocks{ends[0], b, ends[1]}),
                   near(leap + std::log(chance), 1e-8));
      }
    }
  }
}

TEST_CASE("the parts of a block's range add up to a gap, anywhere in a mixed series") {
  auto rng = seeded();
  for_each_copula([&](const auto& d) {
    const markov_gev chain{rising_margins(uniform(rng, -0.2, 0.3)), d};
    const auto y = simulate(chain, 9, rng);
    known_blocks series(y.begin(), y.end());
    for (std::size_t t = 0; t < y.size(); ++t) {
      const std::array forms{series[t], known::below(y[t] + 0.3), known::above(y[t] - 0.3),
                             censored_block(), known::between(y[t] - 0.6, y[t] + 0.1)};
      series[t] = forms.at(rng() % forms.size());
    }
    for (std::size_t t = 0; t < y.size(); ++t) {
      const auto with = [&](const censored_block& block) {
        known_blocks changed = series;
        changed[t] = block;
        return log_likelihood(chain, changed, gap_rule::exact);
      };
      const double whole = with({});
      double sum = 0;
      for (const auto& part :
           {known::below(y[t] - 0.2), known::between(y[t] - 0.2, y[t] + 1), known::above(y[t] + 1)})
        sum += std::exp(with(part) - whole);
      CAPTURE(d, series, t);
      CHECK_THAT(sum, near(1, 2e-8));
      CHECK_THAT(with(known::between(y[t] - 0x1p-30, y[t] + 0x1p-30)) + 29 * std::numbers::ln2,
                 near(with(y[t]), 3e-7));
    }
  });
}

TEST_CASE("each term and each forecast is conditioned on all that is known before it") {
  const known_blocks y{known::above(1),  known::above(1),  0.7,
                       known::below(1),  known::below(1),  missing,
                       known::below(1),  known::above(.5), known::between(0.2, 2),
                       known::above(1.5)};
  for_each_copula([&](const auto& d) {
    const markov_gev chain{rising_margins(0.1), d};
    for (const gap_rule rule : {gap_rule::restart, gap_rule::exact}) {
      const auto terms = log_likelihood_terms(chain, y, rule);
      for (std::ptrdiff_t t = 1; t < std::ssize(y); ++t) {
        const known_blocks past(y.begin(), y.begin() + t);
        const auto next = forecast(chain, past, 1, rule);
        CAPTURE(d, t, rule);
        const double expected = y[t].is_exact() ? pdf(next, y[t].value())
                                                : cdf(next, y[t].upper()) - cdf(next, y[t].lower());
        CHECK_THAT(std::exp(terms[t]), near(expected, 1e-8));
      }
    }
    // Three blocks that stay below a level are three more censored blocks.
    known_blocks longer = y;
    longer.insert(longer.end(), 3, known::below(2.5));
    CHECK_THAT(exceedance_probability(chain, y, 2.5, 3),
               near(-std::expm1(log_likelihood(chain, longer) - log_likelihood(chain, y)), 1e-8));
  });
}

TEST_CASE("a residual after hidden blocks is the cdf of the forecast from those before it") {
  auto rng = seeded();
  const auto check = [&](const auto& d) {
    const auto margins = [](std::size_t t) {
      return gev_distribution{0.01 * static_cast<double>(t), 1, -0.1};
    };
    const markov_gev chain{margins, d};
    auto y = censor(simulate(chain, 120, rng), {.below = 1, .above = 3});
    for (const int t : {5, 30, 31, 32, 70}) y[t] = {};
    for (const gap_rule rule : {gap_rule::restart, gap_rule::exact}) {
      const auto u = residuals(chain, y, rule);
      for (std::size_t t = 1; t < y.size(); ++t) {
        if (y[t].is_missing()) continue;
        const auto law = forecast(chain, std::span(y.data(), t), 1, rule);
        CHECK_THAT(u[t], near(detail::residual_of(law, y[t], t), 1e-8));
      }
    }
  };
  check(bivariate_logistic{0.8});
  check(bivariate_logistic{0.25});
  check(bivariate_gaussian{-0.6});
}

TEST_CASE("the residuals of a censored series are uniform and uncorrelated") {
  auto rng = seeded();
  const markov_gev chain{gev_distribution{1, 2, 0.2}, bivariate_logistic{0.4}};
  const auto u = residuals(chain, censor(simulate(chain, 2000, rng), {.below = 1.5, .above = 9}));
  CHECK(kolmogorov(u) < kolmogorov_limit);
  double products = 0;
  for (std::size_t t = 1; t < u.size(); ++t) products += 12 * (u[t] - 0.5) * (u[t - 1] - 0.5);
  CHECK(std::abs(products) < 4 * std::sqrt(u.size()));
}

TEST_CASE("a censored block beyond the support has no chance, and one around it says nothing") {
  const markov_gev chain{gev_distribution{0, 1, -0.5}, bivariate_logistic{0.5}};  // it ends at 2
  CHECK(log_likelihood(chain, known_blocks{0.5, known::above(2), known::below(1)}) == -inf);
  CHECK(log_likelihood(chain, known_blocks{3.0, known::below(1)}) == -inf);
  CHECK_THAT(log_likelihood_terms(chain, known_blocks{known::above(3), known::below(1)})[1],
             near(-0.25, 1e-9));
  CHECK_THAT(log_likelihood(chain, known_blocks{0.5, known::below(5), 1.0}),
             near(log_likelihood(chain, std::array{0.5, missing, 1.0}, gap_rule::exact), 1e-12));
  CHECK(quantile(forecast(chain, known_blocks{known::above(3)}, 1), 0.5) == 2);
  CHECK(median(forecast(chain, known_blocks{3.0, known::below(5)}, 1)) == median(chain.margin()));
}

TEST_CASE("censoring applies limits and rounding, and refuses what it cannot mean") {
  const std::vector<double> y{0, 1, 4, missing, 9};
  CHECK(censor(y, {.below = 0, .above = 8.5}) ==
        known_blocks{known::below(0), 1.0, 4.0, missing, known::above(8.5)});
  CHECK(censor(y, {.below = 1.7, .above = 9, .resolution = 1}) ==
        known_blocks{known::below(1.5), known::below(1.5), known::between(3.5, 4.5), missing,
                     known::above(8.5)});
  CHECK(censor(known_blocks{known::below(3), 1.0}, {.resolution = 2}) ==
        known_blocks{known::below(3), known::between(0, 2)});
  CHECK(-known::below(3) == known::above(-3));
  std::ostringstream text;
  for (const auto& block : {known::below(1), known::above(2), known::between(3, 4),
                            known::between(5, 5), known::between(-inf, inf)})
    text << block << ';';
  CHECK(text.str() == "<1;>2;3 to 4;5;missing;");

  CHECK_ERROR(std::domain_error, known::between(2, 1), "upper is 1");
  CHECK_ERROR(std::domain_error, known::between(missing, 1), "lower is");
  CHECK_ERROR(std::domain_error, known::below(inf), "level is inf");
  CHECK_ERROR(std::invalid_argument, censored_block(inf), "finite");
  CHECK_ERROR(std::domain_error, censor(y, {.below = 2, .above = 2}), "less than above");
  CHECK_ERROR(std::domain_error, censor(y, {.resolution = -1}), "resolution is -1");
  CHECK_ERROR(std::domain_error, censor(y, {.resolution = 1e-20}), "rounding error");
  const bivariate_logistic d{0.5};
  const markov_gev second{gev_distribution{0, 1, 0}, second_order{d, d}};
  CHECK_ERROR(std::invalid_argument, log_likelihood(second, known_blocks{1.0, known::below(0)}),
              "order 2");
  CHECK_ERROR(std::invalid_argument, forecast(second, known_blocks{known::below(0), 1.0}, 1),
              "order 2");
}
