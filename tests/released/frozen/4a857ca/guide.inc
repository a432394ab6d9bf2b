const block_series years = block_extrema(dates, rain, {.min_coverage = 0.9});
const dependence_average unsure = average_dependence(years.values(), m1(), rng);
std::cout << unsure << credible_interval(unsure, quantities::return_level(100));
std::cout << predict(unsure, 50, rng).design_level(0.1, 50);

std::cout << profile_interval(fit_mle(years.values(), m3()), quantities::design_level(0.1, 50));
