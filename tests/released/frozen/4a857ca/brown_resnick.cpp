// A max-stable rival to the Markov chain, from core.hpp alone. In a Brown-Resnick process with the
// semivariogram (h / range)^power, blocks h apart are Husler-Reiss. Its full likelihood is out of
// reach, so the fit maximises that of the pairs, and takes its errors from a block bootstrap.
#include <gevchain/core.hpp>

#include <Eigen/Cholesky>
#include <iomanip>
#include <iostream>
#include <numeric>

using namespace gevchain;

namespace {

using series = std::vector<double>;
constexpr int blocks = 600;
constexpr int lags = 4;

// The parameters are mu, sigma, xi, the range and the power.
double semivariogram(const Eigen::VectorXd& p, int h) { return std::pow(std::abs(h) / p[3], p[4]); }
double husler_reiss_r(const Eigen::VectorXd& p, int h) {
  return std::sqrt(2 / semivariogram(p, h));
}

// Dombry, Engelke and Oesting's exact method adds, block by block, the storms that are greatest
// there and at no earlier block.
series simulate_process(const Eigen::VectorXd& p, std::mt19937_64& rng) {
  const Eigen::MatrixXd covariance =
      Eigen::MatrixXd::NullaryExpr(blocks, blocks, [&](int s, int t) {
        return semivariogram(p, s + 1) + semivariogram(p, t + 1) - semivariogram(p, s - t);
      });
  const Eigen::MatrixXd root = covariance.llt().matrixL();
  std::normal_distribution normal;
  std::exponential_distribution wait;
  series l(blocks, -HUGE_VAL);  // on the Gumbel scale
  for (int s = 0; s < blocks; ++s) {
    for (double arrival = wait(rng); - std::log(arrival) > l[s]; arrival += wait(rng)) {
      Eigen::VectorXd storm =
          root * Eigen::VectorXd::NullaryExpr(blocks, [&] { return normal(rng); }).eval();
      storm.array() -= storm[s] + std::log(arrival);
      for (int t = 0; t < blocks; ++t) storm[t] -= semivariogram(p, t - s);
      if (!std::equal(l.begin(), l.begin() + s, storm.data(), std::greater())) continue;
      for (int t = s; t < blocks; ++t) l[t] = std::max(l[t], storm[t]);
    }
  }
  for (double& value : l) value = from_gumbel(gev_distribution{p[0], p[1], p[2]}, value);
  return l;
}

// A compass search, which needs no derivatives and minds no minus infinity.
template <std::invocable<Eigen::VectorXd> F>
Eigen::VectorXd climb(F f, Eigen::VectorXd p) {
  double best = f(p);
  for (double step = 0.1; step > 1e-3;) {
    const double before = best;
    for (int k = 0; k < 2 * p.size(); ++k) {
      const Eigen::VectorXd trial =
          p + (k % 2 == 0 ? step : -step) * Eigen::VectorXd::Unit(p.size(), k / 2);
      if (const double value = f(trial); value > best) std::tie(p, best) = std::pair{trial, value};
    }
    if (best == before) step /= 2;
  }
  return p;
}

// Fits the pairs that begin at these blocks. A chain restarts after a missing block, so the pairs
// of one lag, with a gap after each, make one series.
Eigen::VectorXd fit_pairs(const series& y, const std::vector<int>& starts, Eigen::VectorXd guess) {
  std::array<series, lags> pairs;
  for (int h = 1; h <= lags; ++h) {
    for (const int t : starts)
      pairs.at(h - 1).insert(pairs.at(h - 1).end(), {y[t], y[t + h], std::nan("")});
  }
  const auto pairwise = [&](const Eigen::VectorXd& p) {
    double sum = p[4] > 0 && p[4] <= 2 ? 0 : -HUGE_VAL;
    for (int h = 1; h <= lags; ++h) {
      sum += log_likelihood<bivariate_husler_reiss>(gev_parameters{p[0], p[1], p[2]},
                                                    husler_reiss_r(p, h), pairs.at(h - 1));
    }
    return sum;
  };
  return climb(pairwise, std::move(guess));
}

}  // namespace

int main() {
  std::mt19937_64 rng(2026);
  const Eigen::VectorXd truth{{10, 2, 0.1, 0.8, 0.8}};
  const series y = simulate_process(truth, rng);

  const gev_distribution rough = fit_l_moments(y);
  std::vector<int> starts(blocks - lags);
  std::iota(starts.begin(), starts.end(), 0);
  const Eigen::VectorXd p =
      fit_pairs(y, starts, Eigen::VectorXd{{rough.location(), rough.scale(), 0, 1, 1}});

  // Stretches far longer than the dependence are drawn again, each with its pairs.
  constexpr int replicates = 30;
  constexpr int stretch = 40;
  std::uniform_int_distribution place(0, blocks - lags - stretch);
  Eigen::ArrayXd variance = Eigen::ArrayXd::Zero(p.size());
  for (int r = 0; r < replicates; ++r) {
    for (std::size_t i = 0; i < starts.size(); ++i)
      starts[i] = i % stretch == 0 ? place(rng) : starts[i - 1] + 1;
    variance += (fit_pairs(y, starts, p) - p).array().square() / replicates;
  }

  const auto markov = [&](const Eigen::VectorXd& q) {
    return log_likelihood(gev_parameters{q[0], q[1], q[2]}, q[3], y);
  };
  const bivariate_logistic chain{climb(markov, Eigen::VectorXd{{p[0], p[1], 0, 0.7}})[3]};
  std::cout << std::fixed << std::setprecision(3) << "mu, sigma, xi, range and power\n"
            << "truth:    " << truth.transpose() << "\nestimate: " << p.transpose()
            << "\nerror:    " << variance.sqrt().transpose()
            << "\n\nchi above the 0.9 quantile\nlag  process  chain  data\n";
  for (int h = 1; h <= 8; ++h) {
    std::cout << h << "    " << chi(bivariate_husler_reiss{husler_reiss_r(p, h)}, 1, 0.9) << "    "
              << chi(chain, h, 0.9) << "  " << empirical_chi(y, h, 0.9) << '\n';
  }
  const bool recovered = ((p - truth).array().square() < 16 * variance).all();
  return recovered && (variance < 0.25).all() ? 0 : 1;
}
