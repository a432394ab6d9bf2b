dependence_average answer = average_models(y, rng);
std::cout << answer;
answer.probability_of_dependence(); answer.probability_of_trend(); answer.findings();
credible_interval(answer, quantities::return_level(100), 0.9);
answer.predictive_return_level(100);  // the level that is passed with a chance of 1 in 100
answer.predictive_quantile(0.95);
answer.at({{"time", 150}}).summary(quantities::return_level(100));
answer.without_dependence();  // the same for independent blocks, to see what dependence changes
average_models(y, {.kind = extremes::minima}, rng);

average_models(y, rng, {.dependence = {{}, markov(), markov<bivariate_husler_reiss>()},
                        .weights = {2, 1, 1},
                        .prior_of = paper_prior,
                        .trend_prior = cauchy_prior(0, 0.1),
                        .sampler = {.draws = 1000}});
average_models(std::vector{gev_model(y, m1()), gev_model(y, m4())}, rng);  // just these two

gev_model model(y, m4());
posterior p = sample_posterior(model, rng);  // 4 chains of 5,000 draws, under default_prior
for (const std::string& warning : p.warnings()) std::cerr << warning << '\n';

p.draws(); p.names();                       // a matrix with a column for each parameter
draw_summary alpha = p.summary("alpha");    // the paper's table, R-hat, ESS and Monte Carlo error
p.summary(quantities::chi());               // or any function of the parameters
credible_interval(p, quantities::next_quantile(0.95), 0.9);
p.predictive_quantile(0.95);
dic(p).value; waic(p).value; log_evidence(p).value;

predictive_paths future = predict(answer, 50, rng);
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
