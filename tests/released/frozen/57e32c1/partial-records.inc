std::vector<censored_block> blocks(y.begin(), y.end());
blocks[0] = censored_block::below(100);
blocks[1] = censored_block::between(90, 120);
log_likelihood(markov_gev{gev_distribution{105, 19, -0.1}, bivariate_logistic{0.7}}, blocks);

mle_fit fit = fit_mle(censor(y, {.below = 90, .above = 160, .resolution = 1}), m3());
std::cout << fit << profile_interval(fit, quantities::return_level(100));
quantile(fit.forecast(), 0.95);  // next_block() throws after a censored last block

mle_fit daily = fit_mle(rain, {.dependence = markov(), .threshold = 1.5, .days_per_year = 365.25});
daily.rate(); daily.scale_at_threshold();
daily.threshold_index(); daily.period_index(100); daily.extremal_index();
profile_interval(daily, quantities::return_level(100));  // in years, allowing for clusters
std::cout << check_clusters(daily).warning;

threshold_log_likelihood(daily.chain(), rain, 1.5);  // the building blocks
extremal_index(bivariate_logistic{0.6}); period_index(bivariate_gaussian{0.8}, 365, 100);
runs_extremal_index(rain, 1.5, 3); intervals_extremal_index(rain, 1.5);
