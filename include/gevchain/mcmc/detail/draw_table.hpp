// The steps that the convergence diagnostics share, as Vehtari, Gelman, Simpson, Carpenter and
// Buerkner (2021) define them. A diagnostic transforms the draws, splits each chain in two, and
// then takes the classic R-hat or effective sample size (ESS) of the result. Bridge sampling and
// predictions use the same ESS for their Monte Carlo errors.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/empirical/quantile.hpp>
#include <gevchain/mcmc/detail/ranks.hpp>
#include <gevchain/simd/dot.hpp>

#include <bit>
#include <numeric>
#include <unsupported/Eigen/FFT>

namespace gevchain::detail {

/// The draws of one quantity.
struct draw_table {
  std::vector<double> values;  // chain after chain
  Eigen::Index length;         // the number of draws in each chain

  draw_table(std::vector<double> draws, Eigen::Index chain_length)
      : values(std::move(draws)), length(chain_length) {}

  /// Copies a matrix that has a column for each chain.
  explicit draw_table(const Eigen::Ref<const Eigen::MatrixXd>& x)
      : values(to_size(x.size())), length(x.rows()) {
    for (Eigen::Index c = 0; c < x.cols(); ++c)
      std::copy_n(x.data() + c * x.outerStride(), length, values.begin() + c * length);
  }

  Eigen::Index chains() const { return length > 0 ? std::ssize(values) / length : 0; }
  const double* chain(Eigen::Index c) const { return values.data() + c * length; }

  /// Whether every draw is finite. A finite sum proves that in half the time of a test of each.
  bool has_finite_draws() const {
    if (is_finite(std::reduce(values.begin(), values.end()))) return true;
    return std::all_of(values.begin(), values.end(), is_finite<double>);
  }

  /// Whether the draws are finite and not all the same.
  bool is_informative() const {
    return has_finite_draws() &&
           std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) != values.end();
  }

  /// Returns the p quantile of all chains' draws together.
  double quantile(double p) const {
    std::vector<double> copy = values;
    return reordering_quantile(copy, p);
  }

  std::vector<double> chain_means() const {
    std::vector<double> means(to_size(chains()));
    for (Eigen::Index c = 0; c < chains(); ++c)
      means[to_size(c)] = std::reduce(chain(c), chain(c + 1)) / static_cast<double>(length);
    return means;
  }

  /// Returns each chain's halves as chains of their own, so that drift shows as disagreement. A
  /// chain of odd length loses its middle draw.
  draw_table split() const& { return draw_table(*this).split(); }
  draw_table split() && {
    if (length % 2 == 1) {
      for (Eigen::Index c = chains() - 1; c >= 0; --c)
        values.erase(values.begin() + c * length + length / 2);
    }
    return {std::move(values), length / 2};
  }

  /// Returns the table of f at each draw.
  template <std::invocable<double> F>
  draw_table mapped(F f) const {
    draw_table result = *this;
    for (double& value : result.values) value = f(value);
    return result;
  }

  /// Returns the rank-normalised draws: the normal scores of their ranks among all chains.
  draw_table normal_scores() const { return {rank_scores(values, rising_order(values)), length}; }
};

/// The chains' mean autocovariance. Short lags are summed directly, which is all that well-mixed
/// chains need. The first call for a long lag computes every lag at once, by Fourier transform.
class autocovariance {
 public:
  explicit autocovariance(draw_table x) : centred_(std::move(x)), means_(centred_.chain_means()) {
    for (Eigen::Index c = 0; c < centred_.chains(); ++c) {
      const double mean = means_[to_size(c)];
      double* const chain = centred_.values.data() + c * centred_.length;
      for (Eigen::Index i = 0; i < centred_.length; ++i) chain[i] -= mean;
    }
  }

  /// Returns the variance of the chains' means.
  double between_chain_variance() const { return variance_of(means_); }

  /// Returns the autocovariance at a lag. Its divisor is the number of draws, at every lag.
  double operator()(Eigen::Index lag) {
    constexpr Eigen::Index long_lag = 128;
    if (lag >= long_lag && sums_by_lag_.empty()) sum_all_lags();
    const double sum = sums_by_lag_.empty() ? sum_at_lag(lag) : sums_by_lag_[to_size(lag)];
    return sum / static_cast<double>(centred_.values.size());
  }

 private:
  /// Returns the sum of the products of centred draws that lie this far apart in a chain.
  double sum_at_lag(Eigen::Index lag) const {
    double sum = 0;
    for (Eigen::Index c = 0; c < centred_.chains(); ++c) {
      const double* x = centred_.chain(c);
      sum += dot(x, x + lag, centred_.length - lag);
    }
    return sum;
  }

  /// Finds that sum at every lag, as the inverse transform of the chains' total power spectrum.
  /// Zeros pad each chain to at least twice its length, so that no product wraps around.
  void sum_all_lags() {
    Eigen::FFT<double> fft;
    std::vector<double> padded(std::bit_ceil(to_size(2 * centred_.length)));
    std::vector<std::complex<double>> spectrum;
    std::vector<std::complex<double>> power(padded.size());
    for (Eigen::Index c = 0; c < centred_.chains(); ++c) {
      std::copy_n(centred_.chain(c), centred_.length, padded.begin());
      fft.fwd(spectrum, padded);
      for (std::size_t i = 0; i < power.size(); ++i) power[i] += std::norm(spectrum[i]);
    }
    fft.inv(sums_by_lag_, power);
  }

  draw_table centred_;               // the draws less their own chain's mean
  std::vector<double> means_;        // one for each chain
  std::vector<double> sums_by_lag_;  // empty until a long lag is wanted
};

/// Returns the classic R-hat (Gelman and Rubin, 1992) of chains that are already split.
inline double basic_rhat(draw_table x) {
  if (x.length < 2 || !x.is_informative()) return not_a_number;
  const auto n = static_cast<double>(x.length);
  autocovariance covariance(std::move(x));
  const double within = covariance(0) * n / (n - 1);
  return std::sqrt(covariance.between_chain_variance() / within + (n - 1) / n);
}

/// Returns the integrated autocorrelation time of chains of this length, by Geyer's (1992) initial
/// monotone sequence. It adds the correlations in pairs of an even lag and the next, while the
/// pairs stay positive, and lets no pair exceed an earlier one.
template <class Correlation>
double autocorrelation_time(Correlation correlation, Eigen::Index length) {
  const Eigen::Index lag_limit = length - 5;
  double even = 1;
  double pair = even + correlation(1);
  double least_pair = inf;
  double sum = 0;
  Eigen::Index lag = 0;
  while (lag < lag_limit && pair > 0) {
    least_pair = std::min(least_pair, pair);
    sum += least_pair;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  if (lag == 0) return 2;
  // Adding the last even lag lowers the variance of the estimate for antithetic chains.
  const double last_term = even > 0 || pair >= 0 ? even : 0;
  return 2 * sum - 1 + last_term;
}

/// Returns the effective sample size of the mean of chains that are already split. It is at most
/// N log10(N) for N draws.
inline double plain_ess(draw_table x) {
  if (x.length < 3 || !x.is_informative()) return not_a_number;
  const Eigen::Index length = x.length;
  const auto n = static_cast<double>(length);
  const auto size = static_cast<double>(x.values.size());
  autocovariance covariance(std::move(x));
  const double variance = covariance(0);
  const double within = variance * n / (n - 1);
  const double total = variance + covariance.between_chain_variance();
  const auto correlation = [&](Eigen::Index lag) { return 1 - (within - covariance(lag)) / total; };
  return size / std::max(autocorrelation_time(correlation, length), 1 / std::log10(size));
}

/// Returns the greater of the bulk R-hat and the folded one, which is that of the distances from
/// the median. `scores` are the normal scores of x's split chains, which the bulk ESS needs too.
inline double rank_normalized_rhat(const draw_table& x, const draw_table& scores, double median) {
  const draw_table distances =
      x.mapped([median](double value) { return std::abs(value - median); }).split();
  if (!distances.is_informative()) return not_a_number;
  const double folded = basic_rhat(distances.normal_scores());
  const double bulk = basic_rhat(scores);
  // The arguments are in this order so that a NaN in the folded R-hat is passed on.
  return std::max(folded, bulk);
}

/// Returns the effective sample size of the share of draws at or below a point.
inline double ess_below(const draw_table& x, double point) {
  return plain_ess(x.mapped([point](double value) { return value <= point ? 1.0 : 0.0; }).split());
}

/// Returns the lesser of that size at the 5% and at the 95% point, or NaN if either is NaN.
inline double tail_ess(const draw_table& x, double q5, double q95) {
  const double upper = ess_below(x, q95);
  return is_nan(upper) ? upper : std::min(ess_below(x, q5), upper);
}

}  // namespace gevchain::detail
