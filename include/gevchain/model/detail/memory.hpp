// How far back a chain remembers, and whether its residuals remember more. The findings
// `persistence` and `memory` rest on these: the effective sample size of an autoregression, the
// portmanteau test of Ljung and Box (1978), and a test of the power at the lowest frequencies.
#pragma once

#include <gevchain/detail/chi_squared.hpp>
#include <gevchain/detail/gauss_legendre.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/normal.hpp>
#include <gevchain/model/any_dependence.hpp>

#include <numeric>

namespace gevchain::detail {

/// The correlation of neighbours' normal scores in a chain of first order, to about 0.1% of its
/// distance from 1. It comes from their mean squared step, which keeps that distance's digits.
inline double score_correlation(const any_dependence& d) {
  // This integrates over a standard normal variable, from -4.5 to 4.5.
  const auto for_each_score = [](auto visit) {
    for_each_gauss_node<15>(1, [&](double u, double weight) {
      const double q = 9 * u - 4.5;
      visit(q, 9 * weight * std::exp(normal_log_pdf(q)));
    });
  };
  double squared_step = 0;
  for_each_score([&](double q, double weight) {
    const history<double> past = after(normal_to_gumbel(q));
    for_each_score([&](double innovation, double inner) {
      const double l = step_quantile(d, past, normal_log_cdf(innovation));
      const double step = gumbel_to_normal(l, std::exp(-l)) - q;
      squared_step += weight * inner * step * step;
    });
  });
  return 1 - squared_step / 2;
}

/// How many blocks say as much of the margin as one independent block. It is the factor by which an
/// autoregression with the chain's partial correlations widens the variance of a mean.
inline double blocks_per_independent(const any_dependence& d) {
  double factor = 1;
  for (int k = 0; k < d.order(); ++k) {
    const double rho = score_correlation(k == 0 ? first_copula(d) : second_copula(d));
    factor *= (1 + rho) / (1 - rho);
  }
  return factor;
}

/// The normal scores of residuals, with the mean 0 and the sum of squares 1. They are 0 where a
/// block is missing.
class residual_scores {
 public:
  explicit residual_scores(const std::vector<double>& residuals) : scores_(residuals.size()) {
    double sum = 0;
    for (std::size_t t = 0; t < residuals.size(); ++t) {
      if (is_nan(residuals[t])) continue;
      scores_[t] = normal_quantile(std::clamp(residuals[t], 1e-6, 1 - 1e-6));
      sum += scores_[t];
      ++count_;
    }
    for (std::size_t t = 0; t < residuals.size(); ++t)
      scores_[t] -= is_nan(residuals[t]) ? 0 : sum / count_;
    const double size = std::sqrt(correlation(0));
    for (double& score : scores_) score /= size;
  }

  /// The autocorrelation at a lag, which is NaN for one as long as the series.
  double correlation(std::ptrdiff_t lag) const {
    if (lag >= std::ssize(scores_)) return not_a_number;
    return std::inner_product(scores_.begin() + lag, scores_.end(), scores_.begin(), 0.0);
  }

  /// The p-value of Ljung and Box's test, which finds cycles and short memory, after a chain of
  /// this order. It is 1 if no correlation is large enough to matter, however long the series.
  double short_range_p_value(int order) const {
    const int lags = std::clamp(static_cast<int>(count_ / 5), 4, 20);
    double statistic = 0;
    double greatest = 0;
    for (int lag = 1; lag <= lags && lag < count_; ++lag) {
      const double r = correlation(lag);
      statistic += count_ * (count_ + 2) * r * r / (count_ - lag);
      greatest = std::max(greatest, std::abs(r));
    }
    return greatest > 0.05 ? chi_squared_tail(lags - order, statistic) : 1;
  }

  /// The p-value of the power in the slowest cosines, which finds long memory, a step and a curved
  /// trend. A fitted trend has taken the first cosine's power.
  double long_range_p_value(bool has_trend) const {
    const int waves = std::clamp(static_cast<int>(std::lround(std::pow(count_, 0.4))), 3, 30);
    const double turn = std::numbers::pi / static_cast<double>(scores_.size());
    std::vector<double> sums(to_size(waves));
    for (std::size_t t = 0; t < scores_.size(); ++t) {
      // Chebyshev's recurrence gives the cosine of each multiple of this block's angle.
      const double first = std::cos(turn * (static_cast<double>(t) + 0.5));
      double before = 1;
      double cosine = first;
      for (double& sum : sums) {
        sum += scores_[t] * cosine;
        const double next = 2 * first * cosine - before;
        before = cosine;
        cosine = next;
      }
    }
    if (has_trend) sums.front() = 0;
    const double statistic = 2 * std::inner_product(sums.begin(), sums.end(), sums.begin(), 0.0);
    return chi_squared_tail(waves - (has_trend ? 1 : 0), statistic);
  }

 private:
  std::vector<double> scores_;
  double count_ = 0;  // of the blocks that are not missing
};

}  // namespace gevchain::detail
