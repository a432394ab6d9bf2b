#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("a user's prior on a name describes that parameter") {
  const auto y = read_series("venice.csv");
  const Eigen::VectorXd time = Eigen::VectorXd::LinSpaced(125, 1, 125);
  const gev_model model(y,
                        {.trend = true, .dependence = markov(), .scale = {time}, .shape = {time}});
  auto rng = seeded();
  // Each prior is far narrower than the likelihood, so the posterior mean must be its own.
  for (const auto& [name, mean, sd] :
       {std::tuple{"mu0", 85.0, 0.2}, {"sigma", 11.0, 0.1}, {"xi", 0.1, 0.01}}) {
    prior p = default_prior(model);
    p[name] = normal_prior(mean, sd, mean - 3 * sd, mean + 3 * sd);
    CHECK_THAT(sample_posterior(model, p, rng, {.draws = 300}).summary(name).mean,
               near(mean, sd / 2));
  }
}

TEST_CASE("a prior applies at the mean time where that is asked for") {
  const gev_model model(read_series("venice.csv"), m4());
  const auto at_mean_time = [&](const prior& p) {
    auto rng = seeded();
    return sample_posterior(model, p, rng, {.draws = 300})
        .summary([](const fitted_model& m) { return m["mu0"] + 63 * m["mu1"]; })
        .mean;
  };
  prior wrapped = default_prior(model);
  CHECK(wrapped.centered_location);
  wrapped["mu0"] = at_means(normal_prior(100, 0.1));
  CHECK_THAT(at_mean_time(wrapped), near(100, 0.1));
  prior flagged = default_prior(model);
  flagged["mu0"] = normal_prior(100, 0.1);
  flagged.centered_location = true;
  CHECK(at_mean_time(flagged) == at_mean_time(wrapped));
}

TEST_CASE("centered_location and at_means each move the prior of mu0") {
  const gev_model model(read_series("venice.csv"), {.trend = true, .first_time = 1887});
  const auto is_centred = [&](const prior& p) {
    return detail::arranged_prior(model, p).marginals[0].at_means;
  };
  const prior usual = default_prior(model);
  CHECK(is_centred(usual));
  prior cleared = usual;
  cleared.centered_location = false;
  CHECK(!is_centred(cleared));
  cleared["mu0"].lower = -1000;
  CHECK(!is_centred(cleared));
  prior edited = usual;
  edited["mu0"].lower = 0;
  CHECK((edited["mu0"].at_means && is_centred(edited)));
  edited["mu0"] = normal_prior(100, 1);
  CHECK(!is_centred(edited));
  prior paper = paper_prior(model);
  CHECK(!is_centred(paper));
  paper.centered_location |= true;
  paper["mu0"] = normal_prior(100, 1);
  CHECK(is_centred(paper));
}
