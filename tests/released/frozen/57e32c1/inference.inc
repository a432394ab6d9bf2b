mle_fit fit = fit_mle(y, m4());  // m1() to m4(); m4(extremes::minima) for minima
std::cout << fit << profile_interval(fit, "xi") << dependence_test(fit);
if (!fit.converged()) std::cerr << to_string(fit.status());
fit["xi"]; fit.standard_error("xi"); fit.parameters(); fit.covariance();
fit.log_likelihood(); fit.aic(); fit.bic(); fit.model().missing();

fit_mle(y, m3<bivariate_gaussian>());     // another family
fit_mle(y, m3<bivariate_logistic, 2>());  // second order

gev_model model(y, {.kind = extremes::maxima,
                    .trend = true,               // mu1
                    .dependence = markov(),      // alpha
                    .location = {x, {"soi"}},    // mu_soi
                    .scale = {x, {"soi"}},       // log_sigma_soi; .shape would add xi_soi
                    .fixed = {{"xi", 0}},        // Gumbel
                    .gaps = gap_rule::restart,
                    .first_time = 1887});        // the trend's t at the first block
mle_fit rich = fit_mle(model);

rich.at({{"soi", 2.0}}).return_level(100);
profile_interval(rich.at({{"soi", 2.0}}), quantities::return_level(100));
profile_interval(rich, quantities::at({{"soi", 2.0}}, quantities::return_level(100)));  // the same

mle_fit grown = fit_mle(y, {.dependence = markov(), .growth = {x, {"gmst"}}});
grown["growth_gmst"];                                            // g
profile_interval(grown, quantities::growth_percent("gmst", 1.2));  // of every level, for 1.2 more

fit.next_quantile(0.95);              // of the next block, given the series
fit.return_level(100);                // at the next block
fit.at({{"time", 160}}).return_level(100);  // at another time, past or future
fit.forecast_quantile(10, 0.95);      // ten blocks ahead
fit.exceedance_probability(190, 50);  // passed at least once in 50 blocks
fit.design_level(0.1, 50);            // the level passed in 50 blocks with chance 0.1
fit.endpoint();                       // the level that cannot be passed; infinite unless xi < 0

fit.margin(0);     // the gev_distribution of the block with this index
fit.chain();       // the markov_gev chain
fit.next_block();  // the distribution of the next block, given the series
fit.forecast(10);  // that of a later block

quantity q = quantities::next_quantile(0.95);
interval best = profile_interval(fit, q, 0.95);  // .estimate, .lower, .upper, .note
delta_interval(fit, q);
bootstrap_interval(bootstrap(fit, rng, {.replicates = 200}), q);
return_levels(fit, {10, 100, 1000}, 0.9);  // profile intervals at the 90% level
profile_interval(fit, [](const fitted_model& m) { return m["mu1"] / m["sigma"]; });

dependence_test(fit).p_value;                    // against the order below
dependence_test(fit, rng, {.replicates = 199});  // by parametric bootstrap
likelihood_ratio_test(fit_mle(y, m3()), fit);    // any nested pair

residual_correlations(residuals(fit), 20);
fitted_medians(fit);      // of each block's margin
gumbel_residuals(fit);    // each block under its own margin
residual_points(fit);     // for a quantile plot of the residuals
quantile_points(fit, 0);  // for quantile and return-level plots, at block 0
chi_points(fit, {1, 2, 3}, {0.8, 0.9}, rng);  // with bands under independence and under the fit

objective f(model);
Eigen::VectorXd point = f.start(), gradient(f.size());
double value = f(point, gradient);
fitted_model there(model, f.parameters(point));

Eigen::MatrixXd cells = Eigen::VectorXd::Map(y.data(), 125).replicate(1, 4);  // a series in each column
for (const auto& outcome : fit_many(cells, m4(), {.threads = 2})) {
  if (outcome.status == series_status::ok) outcome.result->return_level(100);
}
sample_many(cells, m3(), rng, {.draws = 500});
map_series(cells, [](const std::vector<double>& one, std::size_t) { return fit_mle(one)["xi"]; });
