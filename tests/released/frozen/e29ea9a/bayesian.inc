gev_model model(y, m4());
posterior p = sample_posterior(model, rng);  // 4 chains of 5,000 draws, under default_prior
for (const std::string& warning : p.warnings()) std::cerr << warning << '\n';

p.draws(); p.names();                       // a matrix with a column for each parameter
draw_summary alpha = p.summary("alpha");    // the paper's table, R-hat, ESS and Monte Carlo error
p.summary(quantities::chi());               // or any function of the parameters
credible_interval(p, quantities::next_quantile(0.95), 0.9);
p.predictive_quantile(0.95);
dic(p).value; waic(p).value;

prior mine = paper_prior(model);
mine["xi"] = normal_prior(0.1, 0.1, -0.5, 1);
mine["alpha"] = {[](double a) { return 2 * std::log(a); }, 0, 1};  // a log density and its bounds
sample_posterior(model, mine, rng, {.chains = 2, .draws = 2000});

auto density = [](const Eigen::VectorXd& v) { return -v.squaredNorm() / 2; };
mcmc_draws draws = sample(density, Eigen::VectorXd::Zero(3), rng);
auto first = draws.by_chain(0);  // a column for each chain
rhat(first); ess_bulk(first); ess_tail(first); mcse_mean(first); mcse_quantile(first, 0.95);
