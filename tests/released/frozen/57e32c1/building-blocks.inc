gev_distribution g{105.0, 19.0, -0.1};  // location, scale, shape; xi > 0 is heavy-tailed
pdf(g, 150); logpdf(g, 150); cdf(g, 150); logcdf(g, 150); quantile(g, 0.99); draw(g, rng);
cdf(complement(g, 250)); quantile(complement(g, 1e-12));  // upper tails at full precision
support(g); mean(g); variance(g); skewness(g); kurtosis(g); median(g); mode(g);
to_frechet(g, 150); from_frechet(g, 20); to_gumbel(g, 150); from_gumbel(g, 3);

bivariate_logistic d{0.66};  // on unit Frechet margins; also bivariate_gaussian, bivariate_husler_reiss
pdf(d, 2, 3); logpdf(d, 2, 3); cdf(d, 2, 3); chi(d);
chi_from_alpha(0.66); alpha_from_chi(0.4);
auto given = conditional_on(d, 2);  // a distribution, with the functions of the first two lines

markov_gev chain{g, d};
std::cout << chain << '\n';                     // distributions and families print too
log_likelihood(chain, y);
log_likelihood(g, y);                           // of independent blocks
log_likelihood(chain, y, gap_rule::exact);
log_likelihood_terms(chain, y);                 // each block given those before it
auto slope = log_likelihood_gradient(chain, y);  // .value, .location, .scale, .shape, .dependence
residuals(chain, y);                            // uniform and independent under the model
auto path = simulate(chain, 100, rng);

quantile(conditional_on(chain, y.back()), 0.95);   // the next block
quantile(forecast(chain, y.back(), 5), 0.95);      // five blocks ahead; forecasts() gives 1 to k
exceedance_probability(chain, y.back(), 190, 50);  // above 190 at least once in 50 blocks
chi(d, 2, 0.95);                                   // the chain's own chi at a lag and a threshold

auto rising = [](std::size_t t) { return gev_distribution{85 + 0.34 * double(t + 1), 15, -0.1}; };
markov_gev with_trend{rising, d};
quantile(conditional_on(with_trend, y), 0.95);

markov_gev longer{g, second_order{d, bivariate_logistic{0.9}}};
quantile(conditional_on(longer, y), 0.95);

log_likelihood(gev_parameters{105, -19, 0.1}, 0.66, y);  // mu, sigma and xi, then alpha
log_likelihood_gradient(gev_parameters{105, 19, 0.1}, 1.2, y);
auto trend = [](std::size_t t) { return gev_parameters{85 + 0.34 * double(t + 1), 15, -0.1}; };
log_likelihood<bivariate_gaussian>(trend, std::array{0.3, 0.1}, y);  // another family, at order 2

empirical_chi(y, 1, 0.95);  // lag, threshold probability
empirical_quantile(y, 0.9);
sample_l_moments(y);
gev_distribution rough = fit_l_moments(y);

auto winter = block_rule::season(std::chrono::December, std::chrono::February);
block_series winters = block_extrema(dates, rain, {.rule = winter, .min_coverage = 0.9});
block_series five_days = block_extrema(dates, rain, {.window = running_window::sum_over(5)});
