// The steps that the convergence diagnostics share.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/normal.hpp>
#include <gevchain/empirical/quantile.hpp>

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
      : values(x.size()), length(x.rows()) {
    for (Eigen::Index c = 0; c < x.cols(); ++c)
      std::copy_n(x.data() + c * x.outerStride(), length, values.begin() + c * length);
  }

  Eigen::Index chains() const { return length > 0 ? std::ssize(values) / length : 0; }
  const double* chain(Eigen::Index c) const { return values.data() + c * length; }

  /// Whether the draws are finite and not all the same.
  bool is_informative() const {
    return is_finite(greatest_size(values.data(), std::ssize(values))) &&
           std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) != values.end();
  }

  double quantile(double p) const {
    std::vector<double> copy = values;
    return reordering_quantile(copy, p);
  }

  std::vector<double> chain_means() const {
    std::vector<double> means(chains());
    for (Eigen::Index c = 0; c < chains(); ++c) means[c] = mean_of(chain(c), length);
    return means;
  }

  /// Each chain's halves as chains of their own, so that drift shows as disagreement.
  draw_table split() const {
    draw_table halves({}, length / 2);
    for (Eigen::Index c = 0; c < chains(); ++c) {
      for (const double* first : {chain(c), chain(c + 1) - halves.length})
        halves.values.insert(halves.values.end(), first, first + halves.length);
    }
    return halves;
  }

  template <std::invocable<double> F>
  draw_table mapped(F f) const {
    draw_table result = *this;
    for (double& value : result.values) value = f(value);
    return result;
  }

  /// Blom's normal scores of the pooled ranks; ties share their mean rank.
  draw_table normal_scores() const {
    std::vector<std::pair<double, std::size_t>> sorted(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) sorted[i] = {values[i], i};
    std::sort(sorted.begin(), sorted.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    draw_table scores = *this;
    const auto size = static_cast<double>(values.size());
    for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
      while (end < sorted.size() && sorted[end].first == sorted[first].first) ++end;
      const double rank = static_cast<double>(first + end + 1) / 2;
      const double score = normal_quantile((rank - 0.375) / (size + 0.25));
      for (std::size_t i = first; i < end; ++i) scores.values[sorted[i].second] = score;
    }
    return scores;
  }
};

/// The chains' mean autocovariance. Short lags are summed directly, which is all that a well-mixed
/// run needs; a long one brings the whole sequence by FFT.
class autocovariance {
 public:
  explicit autocovariance(draw_table x) : centred_(std::move(x)) {
    const std::vector<double> means = centred_.chain_means();
    for (Eigen::Index i = 0; i < std::ssize(centred_.values); ++i)
      centred_.values[i] -= means[i / centred_.length];
  }

  double operator()(Eigen::Index lag) {
    if (lag >= 128 && sums_.empty()) transform();
    double sum = sums_.empty() ? 0 : sums_[lag];
    for (Eigen::Index c = 0; c < centred_.chains() && sums_.empty(); ++c) {
      const double* x = centred_.chain(c);
      sum += std::transform_reduce(x + lag, x + centred_.length, x, 0.0);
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
  std::vector<double> sums_;
};

inline double plain_rhat(const draw_table& x) {
  if (x.length < 2 || !x.is_informative()) return not_a_number;
  const auto n = static_cast<double>(x.length);
  const double within = autocovariance(x)(0) * n / (n - 1);
  return std::sqrt(variance_of(x.chain_means()) / within + (n - 1) / n);
}

/// Geyer's initial monotone sequence, on split chains.
inline double plain_ess(const draw_table& x) {
  if (x.length < 3 || !x.is_informative()) return not_a_number;
  const auto n = static_cast<double>(x.length);
  autocovariance covariance(x);
  const double within = covariance(0) * n / (n - 1);
  const double total = covariance(0) + variance_of(x.chain_means());
  const auto correlation = [&](Eigen::Index lag) { return 1 - (within - covariance(lag)) / total; };

  double even = 1;
  double pair = 1 + correlation(1);
  double least_pair = inf;
  double sum = 0;
  Eigen::Index lag = 0;
  while (lag < x.length - 5 && pair > 0) {
    least_pair = std::min(least_pair, pair);
    sum += least_pair;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  // The last even lag lowers the variance of the estimate for antithetic chains.
  const double time = lag == 0 ? 2 : 2 * sum - 1 + (even > 0 || pair >= 0 ? even : 0);
  const auto size = static_cast<double>(x.values.size());
  return size / std::max(time, 1 / std::log10(size));
}

/// `scores` are the normal scores of x's split chains, which R-hat and the bulk ESS share.
inline double ranked_rhat(const draw_table& x, const draw_table& scores) {
  const auto distance = [median = x.quantile(0.5)](double value) {
    return std::abs(value - median);
  };
  // The arguments are in this order so that a NaN is passed on.
  return std::max(plain_rhat(x.mapped(distance).split().normal_scores()), plain_rhat(scores));
}

}  // namespace gevchain::detail
