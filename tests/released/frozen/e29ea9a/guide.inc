const block_series years = block_extrema(dates, rain, {.min_coverage = 0.9});
const mle_fit independent = fit_mle(years.values(), m1());
const mle_fit chain = fit_mle(years.values(), m3());
const bool dependent = likelihood_ratio_test(independent, chain, rng).p_value < 0.05;

const mle_fit& fit = dependent ? chain : independent;
const interval level = profile_interval(fit, [](const fitted_model& m) { return m.design_level(0.1, 50); });
