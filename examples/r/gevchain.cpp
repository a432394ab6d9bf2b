// gevchain from R. With the library's headers on the include path, Rcpp::sourceCpp("gevchain.cpp")
// defines gevchain_average(). use.R shows it at work.

// [[Rcpp::plugins(cpp2a)]]
#include <gevchain/gevchain.hpp>

#include <Rcpp.h>

namespace {

Rcpp::NumericVector to_r(const gevchain::interval& range) {
  return Rcpp::NumericVector::create(Rcpp::Named("estimate") = range.estimate,
                                     Rcpp::Named("lower") = range.lower,
                                     Rcpp::Named("upper") = range.upper);
}

}  // namespace

// Fits block maxima or minima, in which NA is a missing block, and averages over the dependence.
// Rcpp turns the library's exceptions into R errors, and set.seed() decides the result.
// [[Rcpp::export]]
Rcpp::List gevchain_average(const std::vector<double>& y, bool minima = false, bool trend = false,
                            double period = 100, double level = 0.95) {
  using namespace gevchain;
  std::mt19937_64 rng(static_cast<std::uint64_t>(R::unif_rand() * 0x1p53));
  const dependence_average average = average_dependence(
      y, {.kind = minima ? extremes::minima : extremes::maxima, .trend = trend}, rng);

  Rcpp::NumericVector weights;
  for (const averaged_part& part : average.parts()) weights.push_back(part.weight, part.name);
  // An R warning may become an error, which must not jump over C++ destructors, so R raises it.
  const Rcpp::Function warning("warning");
  for (const std::string& text : average.warnings()) warning(text, Rcpp::Named("call.") = false);
  return Rcpp::List::create(
      Rcpp::Named("weights") = weights, Rcpp::Named("converged") = average.converged(),
      Rcpp::Named("next_quantile") =
          to_r(credible_interval(average, quantities::next_quantile(), level)),
      Rcpp::Named("return_level") =
          to_r(credible_interval(average, quantities::return_level(period), level)));
}
