// The steps that the convergence diagnostics share.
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

/// The draws of one quantity, chain after chain.
struct draw_table {
  std::vector<double> values;
  Eigen::Index length;  // of each chain

  draw_table(std::vector<double> draws, Eigen::Index rows)
      : values(std::move(draws)), length(rows) {}
  explicit draw_table(const Eigen::Ref<const Eigen::MatrixXd>& x)
      : values(to_size(x.size())), length(x.rows()) {
    for (Eigen::Index c = 0; c < x.cols(); ++c)
      std::copy_n(x.data() + c * x.outerStride(), length, values.begin() + c * length);
  }

  Eigen::Index chains() const { return length > 0 ? std::ssize(values) / length : 0; }
  const double* chain(Eigen::Index c) const { return values.data() + c * length; }

  /// Whether the draws are finite and not all the same.
  bool is_informative() const {
    const auto nothing = [](double value) { return 0 * value; };  // NaN unless it is finite
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(), nothing) == 0 &&
           std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) != values.end();
  }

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

  /// Each chain's halves as chains of their own, so that drift shows as disagreement.
  draw_table split() const& { return draw_table(*this).split(); }
  draw_table split() && {
    for (Eigen::Index c = chains(); length % 2 == 1 && c-- > 0;)
      values.erase(values.begin() + c * length + length / 2);
    return {std::move(values), length / 2};
  }

  template <std::invocable<double> F>
  draw_table mapped(F f) const {
    draw_table result = *this;
    for (double& value : result.values) value = f(value);
    return result;
  }

  /// The normal scores of the pooled ranks.
  draw_table normal_scores() const { return {rank_scores(values, rising_order(values)), length}; }
};

/// The chains' mean autocovariance. Short lags are summed directly, which is all that a well-mixed
/// run needs; a long one brings the whole sequence by FFT.
class autocovariance {
 public:
  explicit autocovariance(draw_table x) : centred_(std::move(x)), means_(centred_.chain_means()) {
    for (Eigen::Index c = 0; c < centred_.chains(); ++c) {
      double* const chain = centred_.values.data() + c * centred_.length;
      std::for_each(chain, chain + centred_.length,
                    [mean = means_[to_size(c)]](double& value) { value -= mean; });
    }
  }

  const std::vector<double>& chain_means() const { return means_; }

  double operator()(Eigen::Index lag) {
    if (lag >= 128 && sums_.empty()) transform();
    double sum = sums_.empty() ? 0 : sums_[to_size(lag)];
    for (Eigen::Index c = 0; c < centred_.chains() && sums_.empty(); ++c) {
      const double* x = centred_.chain(c);
      sum += dot(x, x + lag, centred_.length - lag);
    }
    return sum / static_cast<double>(centred_.values.size());
  }

 private:
  void transform() {
    Eigen::FFT<double> fft;
    std::vector<double> chain(std::bit_ceil(static_cast<std::size_t>(2 * centred_.length)));
    std::vector<std::complex<double>> spectrum;
    std::vector<std::complex<double>> power(chain.size());
    for (Eigen::Index c = 0; c < centred_.chains(); ++c) {
      std::copy_n(centred_.chain(c), centred_.length, chain.begin());
      fft.fwd(spectrum, chain);
      for (std::size_t i = 0; i < power.size(); ++i) power[i] += std::norm(spectrum[i]);
    }
    fft.inv(sums_, power);
  }

  draw_table centred_;
  std::vector<double> means_;
  std::vector<double> sums_;
};

inline double plain_rhat(draw_table x) {
  if (x.length < 2 || !x.is_informative()) return not_a_number;
  const auto n = static_cast<double>(x.length);
  autocovariance covariance(std::move(x));
  return std::sqrt(variance_of(covariance.chain_means()) / (covariance(0) * n / (n - 1)) +
                   (n - 1) / n);
}

/// Geyer's initial monotone sequence, on split chains.
inline double plain_ess(draw_table x) {
  if (x.length < 3 || !x.is_informative()) return not_a_number;
  const Eigen::Index length = x.length;
  const auto n = static_cast<double>(length);
  const auto size = static_cast<double>(x.values.size());
  autocovariance covariance(std::move(x));
  const double variance = covariance(0);
  const double within = variance * n / (n - 1);
  const double total = variance + variance_of(covariance.chain_means());
  const auto correlation = [&](Eigen::Index lag) { return 1 - (within - covariance(lag)) / total; };

  double even = 1;
  double pair = 1 + correlation(1);
  double least_pair = inf;
  double sum = 0;
  Eigen::Index lag = 0;
  while (lag < length - 5 && pair > 0) {
    least_pair = std::min(least_pair, pair);
    sum += least_pair;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  // The last even lag lowers the variance of the estimate for antithetic chains.
  const double time = lag == 0 ? 2 : 2 * sum - 1 + (even > 0 || pair >= 0 ? even : 0);
  return size / std::max(time, 1 / std::log10(size));
}

/// `scores` are the normal scores of x's split chains, which R-hat and the bulk ESS share.
inline double ranked_rhat(const draw_table& x, const draw_table& scores, double median) {
  const draw_table distances =
      x.mapped([median](double value) { return std::abs(value - median); }).split();
  // The arguments are in this order so that a NaN is passed on.
  return std::max(distances.is_informative() ? plain_rhat(distances.normal_scores()) : not_a_number,
                  plain_rhat(scores));
}

/// The effective sample size of the share of draws at or below a point.
inline double ess_below(const draw_table& x, double point) {
  return plain_ess(x.mapped([point](double value) { return value <= point ? 1.0 : 0.0; }).split());
}

/// The lesser of those at the 5% and the 95% point, or NaN if either is.
inline double tail_ess(const draw_table& x, double q5, double q95) {
  const double upper = ess_below(x, q95);
  return is_nan(upper) ? upper : std::min(ess_below(x, q5), upper);
}

}  // namespace gevchain::detail
