// gevchain from R. With the library's headers on the include path, Rcpp::sourceCpp("gevchain.cpp")
// defines gevchain_average(). use.R shows it at work.

// [[Rcpp::plugins(cpp2a)]]
#include <gevchain/gevchain.hpp>

#include <Rcpp.h>
#include <future>

namespace {

Rcpp::NumericVector to_r(const gevchain::interval& range, double predictive) {
  return Rcpp::NumericVector::create(
      Rcpp::Named("estimate") = range.estimate, Rcpp::Named("lower") = range.lower,
      Rcpp::Named("upper") = range.upper, Rcpp::Named("predictive") = predictive);
}

// Rcpp alone would take a factor's codes, and run the columns of a matrix together.
std::vector<double> to_series(SEXP y) {
  const auto call = [&](const char* name) {
    return Rcpp::Function(name, Rcpp::Environment::base_env())(y);
  };
  if (!Rcpp::as<bool>(call("is.numeric")))
    Rcpp::stop("y must be a numeric vector, not a factor, text or table");
  if (Rcpp::as<R_xlen_t>(call("NROW")) != Rf_xlength(y))
    Rcpp::stop("y must be one series, but has several columns");
  return Rcpp::as<std::vector<double>>(call("as.double"));
}

// As a bool, NA would be true.
bool to_flag(double flag, const char* name) {
  if (flag != 0 && flag != 1) Rcpp::stop("%s must be TRUE or FALSE", name);
  return flag == 1;
}

// Only this thread may look for Ctrl-C, so the sampling runs on another.
gevchain::dependence_average interruptible_average(const gevchain::gev_model& model,
                                                   std::optional<double> trend) {
  std::mt19937_64 rng(static_cast<std::uint64_t>(R::unif_rand() * 0x1p53));
  std::atomic<bool> wanted = true;
  auto running = std::async(std::launch::async, [&] {
    return average_models(model, rng,
                          {.trend_probability = trend,
                           .sampler = {.progress = [&](double) { return wanted.load(); }}});
  });
  try {
    while (running.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready)
      Rcpp::checkUserInterrupt();
  } catch (...) {
    wanted = false;
    throw;
  }
  return running.get();
}

}  // namespace

// Fits block maxima or minima, in which NA is a missing block, and averages over the dependence,
// and over the trend unless that is TRUE or FALSE.
// Rcpp turns the library's exceptions into R errors, and set.seed() decides the result.
// [[Rcpp::export]]
Rcpp::List gevchain_average(SEXP y, double minima = 0, SEXP trend = R_NilValue, double period = 100,
                            double level = 0.95) {
  using namespace gevchain;
  const gev_model model(to_series(y),
                        {.kind = to_flag(minima, "minima") ? extremes::minima : extremes::maxima});
  std::optional<double> trending;
  if (Rf_isNull(trend) == 0) trending = to_flag(Rcpp::as<double>(trend), "trend") ? 1 : 0;
  const dependence_average average = interruptible_average(model, trending);

  Rcpp::NumericVector weights;
  for (const averaged_part& part : average.parts()) weights.push_back(part.weight, part.name);
  // An R warning may become an error, which must not jump over C++ destructors, so R raises it.
  const Rcpp::Function warning("warning");
  for (const std::string& text : average.warnings()) warning(text, Rcpp::Named("call.") = false);
  Rcpp::CharacterVector findings;
  for (const finding& f : average.findings()) {
    findings.push_back(f.message, f.code);
    if (f.code != "prior") warning(f.message, Rcpp::Named("call.") = false);  // that one is above
  }
  return Rcpp::List::create(
      Rcpp::Named("weights") = weights, Rcpp::Named("converged") = average.converged(),
      Rcpp::Named("findings") = findings,
      Rcpp::Named("probability_of_dependence") = average.probability_of_dependence(),
      Rcpp::Named("probability_of_trend") = average.probability_of_trend(),
      Rcpp::Named("next_quantile") =
          to_r(credible_interval(average, quantities::next_quantile(), level),
               average.predictive_quantile()),
      Rcpp::Named("return_level") =
          to_r(credible_interval(average, quantities::return_level(period), level),
               average.predictive_return_level(period)));
}
