dependence_average unsure = average_dependence(gev_model(y, m2()), rng);  // m1() has no trend
std::cout << unsure;
unsure.probability_of_dependence(); unsure.weights(); unsure.warnings();
credible_interval(unsure, quantities::next_quantile(0.95), 0.9);
unsure.summary(quantities::return_level(100));
unsure.predictive_quantile(0.95);
average_dependence(y, m2(), rng, {.dependence = {{}, markov(), markov<bivariate_husler_reiss>()},
                                  .weights = {2, 1, 1},
                                  .prior_of = paper_prior,
                                  .sampler = {.draws = 1000}});
gev_model model(y, m4());
posterior p = sample_posterior(model, rng);  // 4 chains of 5,000 draws, under default_prior
for (const std::string& warning : p.warnings()) std::cerr << warning << '\n';

p.draws(); p.names();                       // a matrix with a column for each parameter
draw_summary alpha = p.summary("alpha");    // the paper's table, R-hat, ESS and Monte Carlo error
p.summary(quantities::chi());               // or any function of the parameters
credible_interval(p, quantities::next_quantile(0.95), 0.9);
p.predictive_quantile(0.95);
dic(p).value; waic(p).value; log_evidence(p).value;
predictive_paths future = predict(unsure, 50, rng);
future.forecast_quantile(10, 0.95);      // ten blocks ahead
future.exceedance_probability(190, 50);  // passed at least once in 50 blocks
future.design_level(0.1, 50);            // the level passed in 50 blocks with chance 0.1
prior mine = paper_prior(model);
mine["xi"] = normal_prior(0.1, 0.1, -0.5, 1);
mine["mu0"] = at_means(normal_prior(100, 10));  // the location in the middle of the record
mine["alpha"] = {[](double a) { return 2 * std::log(a); }, 0, 1};  // a log density and its bounds
sample_posterior(model, mine, rng, {.chains = 2, .draws = 2000});
auto density = [](const Eigen::VectorXd& v) { return -v.squaredNorm() / 2; };
mcmc_draws draws = sample(density, Eigen::VectorXd::Zero(3), rng);
auto first = draws.by_chain(0);  // a column for each chain
rhat(first); ess_bulk(first); ess_tail(first); mcse_mean(first); mcse_quantile(first, 0.95);
