// Random fits, and points of their likelihood regions found without the library's own search.
#pragma once

#include "models.hpp"

namespace testing {

inline constexpr double chi_squared_95 = 3.841458820694124;

// One of the families, orders and trends in turn, fitted to a series that is often near
// independence.
inline gevchain::mle_fit random_fit(int index, int n, std::mt19937_64& rng) {
  using namespace gevchain;
  const std::array dependences{any_dependence{},
                               markov(),
                               markov<bivariate_husler_reiss>(),
                               markov<bivariate_gaussian>(),
                               markov<bivariate_logistic, 2>(),
                               markov<bivariate_husler_reiss, 2>(),
                               markov<bivariate_gaussian, 2>()};
  const bool trend = index % 2 == 1;
  const bool minima = index % 3 == 2;
  const double xi = uniform(rng, -0.35, 0.35);
  const double alpha = std::min(1.0, uniform(rng, 0.45, 1.3));
  const double drift = trend ? uniform(rng, -3, 3) / n : 0;
  return fit_mle(affine(simulate(drifting_chain(xi, alpha, drift), n, rng), minima ? -1 : 1),
                 {.kind = minima ? extremes::minima : extremes::maxima,
                  .trend = trend,
                  .dependence = dependences.at(index % dependences.size())});
}

// A level, a conditional quantile, two chances and the endpoint, by name.
inline std::map<std::string, gevchain::quantity> usual_quantities(const gevchain::mle_fit& fit) {
  using namespace gevchain;
  const double far_out = fit.return_level(1000) + fit.model().sign() * fit["sigma"];
  return {{"level", quantities::return_level(100)},
          {"next quantile", quantities::next_quantile()},
          {"chance", quantities::exceedance_probability(fit.return_level(20))},
          {"small chance", quantities::exceedance_probability(far_out)},
          {"endpoint", quantities::endpoint()}};
}

// A random walk on the parameters themselves that keeps to the 95% region. It takes steps along
// the differences of its earlier points, which gives them the region's own shape.
class region_walk {
 public:
  region_walk(const gevchain::mle_fit& fit, int steps, std::mt19937_64& rng)
      : fit_(fit), rng_(rng), points_{fit.parameters()} {
    for (int i = 0; i < steps; ++i) {
      if (Eigen::VectorXd p = points_.back() + step(); contains(p)) points_.push_back(p);
    }
  }

  // The greatest value of sign * q that a random search from the best point reaches.
  double greatest(const gevchain::quantity& q, double sign, int steps) {
    const auto height = [&](const Eigen::VectorXd& p) {
      return sign * q(gevchain::fitted_model(fit_.model(), p));
    };
    Eigen::VectorXd best = points_.front();
    double top = height(best);
    const auto consider = [&](const Eigen::VectorXd& p) {
      if (const double value = height(p); !(value <= top))
        std::tie(best, top) = std::pair{p, value};
    };
    for (const Eigen::VectorXd& p : points_) consider(p);
    for (int i = 0; i < steps && std::isfinite(top); ++i) {
      if (const Eigen::VectorXd p = best + std::exp(-4.0 * i / steps) * step(); contains(p))
        consider(p);
    }
    return sign * top;
  }

  // Whether the search finds nothing outside an interval, beyond a millionth of each end's size.
  bool stays_within(const gevchain::interval& range, const gevchain::quantity& q, int steps) {
    const auto passes = [&](double end, double sign) {
      const double found = greatest(q, sign, steps);
      return found == end || sign * (found - end) <= 1e-6 * std::abs(end);
    };
    return passes(range.lower, -1) && passes(range.upper, 1);
  }

 private:
  Eigen::VectorXd step() {
    const auto any = [&] { return points_[rng_() % points_.size()]; };
    Eigen::VectorXd by = any();
    by = (by - any()) * uniform(rng_, 0, 0.7);
    const double size = uniform(rng_, 0, points_.size() < 100 ? 0.1 : 0.01);
    for (Eigen::Index i = 0; i < by.size(); ++i) {
      const double unit = fit_.model().names()[i] == "mu1" ? 4.0 / fit_.model().size() : 1;
      by[i] += unit * uniform(rng_, -size, size);
    }
    return by;
  }

  // Below a shape of -0.5 the likelihood has spikes, which the walk must not fall into.
  bool contains(const Eigen::VectorXd& p) const {
    const gevchain::gev_model& model = fit_.model();
    const gevchain::any_dependence& d = model.options().dependence;
    for (int k = 1; k <= d.order(); ++k) {
      if (!d.range().contains(p[p.size() - k])) return false;
    }
    if (!(p[model.index_of("sigma")] > 0 && p[model.index_of("xi")] > -0.9)) return false;
    const double value = log_likelihood(gevchain::fitted_model(model, p).chain(), model.maxima());
    return 2 * (fit_.log_likelihood() - value) <= chi_squared_95;
  }

  const gevchain::mle_fit& fit_;
  std::mt19937_64& rng_;
  std::vector<Eigen::VectorXd> points_;
};

}  // namespace testing
