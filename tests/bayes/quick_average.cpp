// How `average_models` spends its work: importance sampling first, and the chains where that fails.
#include <atomic>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

bool is_by_importance(const averaged_part& part) {
  return detail::state_of(part.posterior).log_integral.has_value();
}

}  // namespace

TEST_CASE("the work of the recommended analysis follows the draws that are asked for") {
  const auto y = read_series("portpirie.csv");
  const auto evaluations = [&](int draws) {
    std::atomic<long> count = 0;
    const auto counting = [&](const gev_model& model) {
      prior p = default_prior(model);
      p["xi"].log_density = [&count, own = p["xi"].log_density](double xi) {
        ++count;
        return own(xi);
      };
      return p;
    };
    auto rng = seeded();
    const auto answer = average_models(y, rng, {.prior_of = counting, .sampler = {.draws = draws}});
    CHECK(answer.converged());
    return count.load();
  };
  // The prior is evaluated once for each point, and once more for each draw that is kept.
  CHECK(evaluations(750) < 25'000);
  CHECK(evaluations(20'000) > 100'000);
}

TEST_CASE("a short average agrees with the chains, for heavy and short tails and for minima") {
  auto rng = seeded();
  const quantity level = quantities::return_level(100);
  for (const auto& [xi, alpha, sign] :
       {std::array{0.4, 1.0, 1.0}, {-0.4, 0.8, -1.0}, {0.0, 0.6, 1.0}}) {
    const auto y = affine(simulate(drifting_chain(xi, alpha), 50, rng), sign);
    const dependence_average answer =
        average_models(y, {.kind = sign > 0 ? extremes::maxima : extremes::minima}, rng,
                       {.trend_probability = 0, .sampler = {.draws = 750}});
    CHECK(answer.converged());
    std::vector<posterior> chains;
    for (const averaged_part& part : answer.parts()) {
      CHECK_THAT(log_evidence(part.posterior).value, near(part.log_evidence.value, 1e-6));
      chains.push_back(sample_posterior(part.posterior.model(), rng, {.draws = 2500}));
    }
    const dependence_average full(std::move(chains));
    const interval range = credible_interval(answer, level, 0.9);
    CAPTURE(xi, alpha);
    CHECK_THAT(share_below(full.draws(level), range.lower), near(0.05, share_margin(0.05, 1200)));
    CHECK_THAT(share_below(full.draws(level), range.upper), near(0.95, share_margin(0.95, 1200)));
    CHECK_THAT(answer.probability_of_dependence(), near(full.probability_of_dependence(), 0.04));
  }
}

TEST_CASE("a hard part of the recommended analysis gets the Markov chains") {
  auto rng = seeded();
  const auto easy = average_models(read_series("portpirie.csv"), rng);
  CHECK(is_by_importance(easy.parts().front()));
  // With the default draws, each part that matters must converge on its own.
  for (const averaged_part& part : easy.parts())
    CHECK((part.weight < 0.001 || part.posterior.converged()));

  const auto y = simulate(drifting_chain(-0.8, 0.3), 25, rng);
  const dependence_average hard = average_models(y, rng, {.sampler = {.draws = 750}});
  CHECK_FALSE(std::all_of(hard.parts().begin(), hard.parts().end(), is_by_importance));
}

TEST_CASE("a prior's mass is found once for all parts, unless their priors differ") {
  int calls = 0;
  const marginal_prior counted{[&calls](double x) {
    ++calls;
    return -x * x / 2;
  }};
  detail::prior_masses masses;
  const double log_root = std::log(2 * std::numbers::pi) / 2;
  CHECK_THAT(masses.log_mass("xi", counted, 0.1), near(log_root, 1e-6));
  calls = 0;
  CHECK_THAT(masses.log_mass("xi", counted, -0.3), near(log_root, 1e-6));
  CHECK(calls <= 4);
  CHECK_THAT(masses.log_mass("xi", normal_prior(0, 2), 0), near(log_root + std::log(2), 1e-6));
  CHECK_THAT(masses.log_mass("xi", normal_prior(0, 1, 0), 1), near(log_root - std::log(2), 1e-6));
}

TEST_CASE("a thinned average keeps its weights, and has fewer of its draws") {
  auto rng = seeded();
  const dependence_average whole = average_models(read_series("portpirie.csv"), rng);
  const dependence_average few = whole.thinned(500);
  CHECK((few.size() == 2000 && few.weights() == whole.weights()));
  CHECK(whole.thinned(1'000'000).size() == whole.size());
  const quantity level = quantities::return_level(100);
  const double upper = credible_interval(few, level, 0.9).upper;
  CHECK_THAT(share_below(whole.draws(level), upper), near(0.95, share_margin(0.95, 1500)));
  CHECK_ERROR(std::invalid_argument, whole.thinned(0), "length");
}
