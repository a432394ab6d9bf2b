const dependence_average answer = average_models(y, rng);
std::cout << answer << credible_interval(answer, quantities::return_level(100));
answer.predictive_return_level(100);
predict(answer, 50, rng).design_level(0.1, 50);

const auto margins_at = [](const Eigen::VectorXd& p) {
  return [p](std::size_t t) {
    const double centuries = (static_cast<double>(t) - 63) / 100;
    return gev_parameters{p[0] + p[centuries < 0 ? 1 : 2] * centuries, std::exp(p[3]), p[4]};
  };
};

const auto likelihood = [&](const Eigen::VectorXd& p) { return log_likelihood(margins_at(p), p[5], y); };

const auto density = [&](const Eigen::VectorXd& p) { return likelihood(p) - std::pow(p[4] / 0.3, 2) / 2; };

const gev_distribution rough = fit_l_moments(y);
const Eigen::VectorXd start{{rough.location(), 0, 0, std::log(rough.scale()), 0, 0.9}};
const Eigen::VectorXd steps{{1.5, 5, 5, 0.04, 0.04, 0.04}};
std::normal_distribution<double> normal;
std::exponential_distribution<double> exponential;
std::vector<Eigen::VectorXd> kept;
Eigen::VectorXd point = start;
for (int i = 0; i < 22000; ++i) {
  Eigen::VectorXd trial = point;
  for (int j = 0; j < 6; ++j) trial[j] += steps[j] * normal(rng);
  if (density(trial) - density(point) > -exponential(rng)) point = trial;
  if (i >= 2000 && i % 10 == 0) kept.push_back(point);
}

const auto chain_at = [&](const Eigen::VectorXd& p) {
  const auto margin = [raw = margins_at(p)](std::size_t t) {
    const auto [location, scale, shape] = raw(t);
    return gev_distribution{location, scale, shape};
  };
  return markov_gev{margin, bivariate_logistic{p[5]}};
};
std::vector<double> next;
for (const Eigen::VectorXd& p : kept) next.push_back(quantile(conditional_on(chain_at(p), y), 0.95));
std::cout << empirical_quantile(next, 0.025) << " to " << empirical_quantile(next, 0.975) << '\n';

const mcmc_draws draws = sample(density, start, rng);
std::cout << summarize(draws.by_chain(2));  // the rise since 1950, with R-hat and the effective draws
residual_correlations(residuals(chain_at(kept.back()), y), 10);
