// Your own maximum likelihood from core.hpp alone: a model with a trend in the scale, climbed by
// the method of Berndt, Hall, Hall and Hausman, which needs only each block's term.
#include <gevchain/core.hpp>

#include <Eigen/Cholesky>
#include <iostream>

using namespace gevchain;

namespace {

constexpr int blocks = 500;

// The parameters are unconstrained: mu, log sigma, its trend, xi, and logit alpha.
auto chain_at(const Eigen::VectorXd& p) {
  const auto margin = [p](std::size_t t) {
    return gev_distribution{p[0], std::exp(p[1] + p[2] * static_cast<double>(t) / blocks), p[3]};
  };
  return markov_gev{margin, bivariate_logistic{1 / (1 + std::exp(-p[4]))}};
}

// Each block's score, by central differences.
Eigen::MatrixXd scores(const Eigen::VectorXd& p, const std::vector<double>& y) {
  const auto terms = [&](const Eigen::VectorXd& at) -> Eigen::VectorXd {
    return Eigen::VectorXd::Map(log_likelihood_terms(chain_at(at), y).data(), blocks);
  };
  Eigen::MatrixXd result(blocks, p.size());
  for (Eigen::Index j = 0; j < p.size(); ++j) {
    const Eigen::VectorXd h = 1e-6 * Eigen::VectorXd::Unit(p.size(), j);
    result.col(j) = (terms(p + h) - terms(p - h)) / 2e-6;
  }
  return result;
}

}  // namespace

int main() {
  std::mt19937_64 rng(2026);
  const Eigen::VectorXd truth{{10, 0.5, 0.6, 0.1, 0.8}};
  const auto y = simulate(chain_at(truth), blocks, rng);

  // Gumbel margins are a safe start, as no block can lie outside their support.
  const gev_distribution rough = fit_l_moments(y);
  Eigen::VectorXd p{{rough.location(), std::log(rough.scale()), 0, 0, 0}};
  for (int iteration = 0; iteration < 100; ++iteration) {
    const Eigen::MatrixXd s = scores(p, y);
    Eigen::VectorXd step =
        s.transpose().lazyProduct(s).eval().llt().solve(s.colwise().sum().transpose());
    // A step that leaves the support gives minus infinity, so it is halved like any other bad one.
    while (log_likelihood(chain_at(p + step), y) < log_likelihood(chain_at(p), y)) step /= 2;
    p += step;
    if (step.norm() < 1e-7) break;
  }
  std::cout << "truth:    " << truth.transpose() << "\nestimate: " << p.transpose() << '\n'
            << "next 0.95 quantile: " << quantile(conditional_on(chain_at(p), y), 0.95) << '\n';
  return log_likelihood(chain_at(p), y) >= log_likelihood(chain_at(truth), y) ? 0 : 1;
}
