// Convergence diagnostics of Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021). Each takes
// the draws of one quantity, with a column for each chain. Each is NaN for draws that are too few,
// constant or not finite.
#pragma once

#include <gevchain/empirical/quantile.hpp>

#include <bit>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <numbers>
#include <unsupported/Eigen/FFT>

namespace gevchain {

/// Draws of one quantity: a row for each iteration and a column for each chain.
using chain_draws = Eigen::Ref<const Eigen::MatrixXd>;

namespace detail {

/// Boost.Math's functions in double throughout, which is ample and several times as fast.
using double_policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

inline double normal_quantile(double p) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * p, double_policy());
}

inline bool is_informative(const chain_draws& x) {
  return x.size() > 0 && x.allFinite() && x.maxCoeff() > x.minCoeff();
}

inline double variance_of(const Eigen::Ref<const Eigen::VectorXd>& x) {
  return (x.array() - x.mean()).square().sum() / static_cast<double>(x.size() - 1);
}

inline std::vector<double> pooled(const chain_draws& x) {
  std::vector<double> values(x.size());
  Eigen::MatrixXd::Map(values.data(), x.rows(), x.cols()) = x;
  return values;
}

inline double pooled_quantile(const chain_draws& x, double p) {
  auto values = pooled(x);
  return reordering_quantile(values, p);
}

/// Each chain's halves as chains of their own, so that drift shows as disagreement.
inline Eigen::MatrixXd split_chains(const chain_draws& x) {
  Eigen::MatrixXd halves(x.rows() / 2, 2 * x.cols());
  halves << x.topRows(halves.rows()), x.bottomRows(halves.rows());
  return halves;
}

/// Blom's normal scores of the pooled ranks; ties share their mean rank.
inline Eigen::MatrixXd normal_scores(Eigen::MatrixXd x) {
  std::vector<std::pair<double, Eigen::Index>> sorted(x.size());
  for (Eigen::Index i = 0; i < x.size(); ++i) sorted[i] = {x(i), i};
  std::sort(sorted.begin(), sorted.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    while (end < sorted.size() && sorted[end].first == sorted[first].first) ++end;
    const double rank = static_cast<double>(first + end + 1) / 2;
    const double score = normal_quantile((rank - 0.375) / (static_cast<double>(x.size()) + 0.25));
    for (std::size_t i = first; i < end; ++i) x(sorted[i].second) = score;
  }
  return x;
}

/// The chains' mean autocovariance. Short lags are summed directly, which is all that a well-mixed
/// run needs; a long one brings the whole sequence by FFT.
class autocovariance {
 public:
  explicit autocovariance(const Eigen::MatrixXd& x) : centred_(x.rowwise() - x.colwise().mean()) {}

  double operator()(Eigen::Index lag) {
    const Eigen::Index n = centred_.rows();
    const auto count = static_cast<double>(centred_.size());
    if (lag < 128)
      return centred_.topRows(n - lag).cwiseProduct(centred_.bottomRows(n - lag)).sum() / count;
    if (sums_.empty()) transform();
    return sums_[lag] / count;
  }

 private:
  void transform() {
    Eigen::FFT<double> fft;
    std::vector<double> chain(std::bit_ceil(static_cast<std::size_t>(2 * centred_.rows())));
    std::vector<std::complex<double>> spectrum;
    std::vector<std::complex<double>> power(chain.size());
    for (Eigen::Index c = 0; c < centred_.cols(); ++c) {
      std::copy_n(centred_.col(c).data(), centred_.rows(), chain.begin());
      fft.fwd(spectrum, chain);
      for (std::size_t i = 0; i < power.size(); ++i) power[i] += std::norm(spectrum[i]);
    }
    fft.inv(sums_, power);
  }

  Eigen::MatrixXd centred_;
  std::vector<double> sums_;
};

inline double plain_rhat(const Eigen::MatrixXd& x) {
  if (x.rows() < 2 || !is_informative(x)) return not_a_number;
  const auto n = static_cast<double>(x.rows());
  const double within = autocovariance(x)(0) * n / (n - 1);
  return std::sqrt(variance_of(x.colwise().mean().transpose()) / within + (n - 1) / n);
}

/// Geyer's initial monotone sequence, on split chains.
inline double plain_ess(const Eigen::MatrixXd& x) {
  if (x.rows() < 3 || !is_informative(x)) return not_a_number;
  const auto n = static_cast<double>(x.rows());
  autocovariance covariance(x);
  const double within = covariance(0) * n / (n - 1);
  const double total = covariance(0) + variance_of(x.colwise().mean().transpose());
  const auto correlation = [&](Eigen::Index lag) { return 1 - (within - covariance(lag)) / total; };

  double even = 1;
  double pair = 1 + correlation(1);
  double least_pair = inf;
  double sum = 0;
  Eigen::Index lag = 0;
  while (lag < x.rows() - 5 && pair > 0) {
    least_pair = std::min(least_pair, pair);
    sum += least_pair;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  // The last even lag lowers the variance of the estimate for antithetic chains.
  const double time = lag == 0 ? 2 : 2 * sum - 1 + (even > 0 || pair >= 0 ? even : 0);
  const auto size = static_cast<double>(x.size());
  return size / std::max(time, 1 / std::log10(size));
}

/// `scores` are the normal scores of x's split chains, which R-hat and the bulk ESS share.
inline double ranked_rhat(const chain_draws& x, const Eigen::MatrixXd& scores) {
  const Eigen::MatrixXd folded = (x.array() - pooled_quantile(x, 0.5)).abs();
  // In this order, a NaN wins.
  return std::max(plain_rhat(normal_scores(split_chains(folded))), plain_rhat(scores));
}

}  // namespace detail

/// The rank-normalised split R-hat: the larger of that of the draws and of their distance from the
/// median. Above 1.01, the chains disagree.
inline double rhat(const chain_draws& x) {
  if (!detail::is_informative(x)) return detail::not_a_number;
  return detail::ranked_rhat(x, detail::normal_scores(detail::split_chains(x)));
}

/// The effective sample size of the rank-normalised draws.
inline double ess_bulk(const chain_draws& x) {
  if (!detail::is_informative(x)) return detail::not_a_number;
  return detail::plain_ess(detail::normal_scores(detail::split_chains(x)));
}

/// The effective sample size of the mean.
inline double ess_mean(const chain_draws& x) { return detail::plain_ess(detail::split_chains(x)); }

/// The effective sample size of the p quantile.
inline double ess_quantile(const chain_draws& x, double p) {
  detail::check_open_probability("ess_quantile", "p", p);
  if (!detail::is_informative(x)) return detail::not_a_number;
  return ess_mean((x.array() <= detail::pooled_quantile(x, p)).cast<double>().matrix());
}

/// The lesser effective sample size of the 5% and 95% quantiles.
inline double ess_tail(const chain_draws& x) {
  const double upper = ess_quantile(x, 0.95);
  return detail::is_nan(upper) ? upper : std::min(ess_quantile(x, 0.05), upper);
}

/// The Monte Carlo standard error of the mean.
inline double mcse_mean(const chain_draws& x) {
  if (!detail::is_informative(x)) return detail::not_a_number;
  const auto values = detail::pooled(x);
  return std::sqrt(detail::variance_of(Eigen::VectorXd::Map(values.data(), x.size())) /
                   ess_mean(x));
}

/// The Monte Carlo standard error of the p quantile.
template <std::floating_point P>  // a template, so that only its users compile ibeta_inv
double mcse_quantile(const chain_draws& x, P p) {
  const double ess = ess_quantile(x, p);
  if (detail::is_nan(ess)) return ess;
  auto sorted = detail::pooled(x);
  std::sort(sorted.begin(), sorted.end());
  const auto size = static_cast<double>(x.size());
  const auto rank = [&](double level) {
    return size *
           boost::math::ibeta_inv(ess * p + 1, ess * (1 - p) + 1, level, detail::double_policy());
  };
  const auto at = [&](double position) {
    return sorted[static_cast<std::size_t>(std::clamp(position, 1.0, size)) - 1];
  };
  return (at(std::ceil(rank(0.8413447))) - at(std::floor(rank(0.1586553)))) / 2;  // one sd each way
}

/// A row of Russell and Huang's summary table, with its diagnostics.
struct draw_summary {
  double mean;       ///< The mean of all draws.
  double sd;         ///< Their standard deviation.
  double q2_5;       ///< The 2.5% point.
  double q5;         ///< The 5% point.
  double q50;        ///< The median.
  double q95;        ///< The 95% point.
  double q97_5;      ///< The 97.5% point.
  double rhat;       ///< See `rhat`.
  double ess_bulk;   ///< See `ess_bulk`.
  double ess_tail;   ///< See `ess_tail`.
  double mcse_mean;  ///< See `mcse_mean`.

  /// Whether R-hat is at most 1.01 and both effective sample sizes are at least 400.
  bool converged() const { return rhat <= 1.01 && ess_bulk >= 400 && ess_tail >= 400; }
};

/// The summary of one quantity's draws.
inline draw_summary summarize(const chain_draws& x) {
  detail::check_at_least("summarize", "the number of draws", x.size(), 1);
  auto values = detail::pooled(x);
  const auto point = [&, ordered = !x.hasNaN()](double p) {
    return ordered ? detail::reordering_quantile(values, p) : detail::not_a_number;
  };
  const double sd = std::sqrt(detail::variance_of(Eigen::VectorXd::Map(values.data(), x.size())));
  const double nan = detail::not_a_number;
  draw_summary s{x.mean(),     sd,  point(0.025), point(0.05), point(0.5),  point(0.95),
                 point(0.975), nan, nan,          ess_tail(x), mcse_mean(x)};
  if (detail::is_informative(x)) {
    const Eigen::MatrixXd scores = detail::normal_scores(detail::split_chains(x));
    s.rhat = detail::ranked_rhat(x, scores);
    s.ess_bulk = detail::plain_ess(scores);
  }
  return s;
}

}  // namespace gevchain
