// A fit with Ceres. Four stations each have a location and a scale, and all share the shape xi and
// the dependence alpha. Ceres differentiates the likelihood itself, through its Jet type.
#include <gevchain/core.hpp>

#include <ceres/autodiff_first_order_function.h>
#include <ceres/ceres.h>
#include <iostream>

using namespace gevchain;

namespace {

// The parameters are unconstrained: xi, logit alpha, and then each station's mu and log sigma.
constexpr std::size_t station_count = 4;
constexpr int parameter_count = 2 + 2 * station_count;

template <real_scalar T>
T alpha_from_logit(const T& logit) {
  return 1.0 / (1.0 + math::exp(-logit));
}

struct negative_log_likelihood {
  std::vector<std::vector<double>> stations;

  // Ceres calls this with T as double, and as a Jet.
  template <real_scalar T>
  bool operator()(const T* p, T* cost) const {
    const T alpha = alpha_from_logit(p[1]);
    *cost = T(0);
    for (std::size_t k = 0; k < stations.size(); ++k) {
      const gev_parameters margin{p[2 + 2 * k], math::exp(p[3 + 2 * k]), p[0]};
      *cost -= log_likelihood(margin, alpha, stations[k]);
    }
    // Raw parameters never throw. Where a block is outside the support, Ceres shortens its step.
    using std::isfinite;
    return isfinite(*cost);
  }
};

}  // namespace

int main() {
  std::mt19937_64 rng(2026);
  std::vector<std::vector<double>> stations;
  double at_truth = 0;
  for (const double mu : {20.0, 25.0, 31.0, 40.0}) {
    const markov_gev truth{gev_distribution{mu, mu / 10, 0.1}, bivariate_logistic{0.7}};
    stations.push_back(simulate(truth, 80, rng));
    at_truth += log_likelihood(truth, stations.back());
  }

  // Start at xi = 0, where no block can be outside the support, and at alpha = 0.5.
  std::vector<double> p{0, 0};
  for (const std::vector<double>& y : stations) {
    const gev_distribution rough = fit_l_moments(y);
    p.insert(p.end(), {rough.location(), std::log(rough.scale())});
  }

  using function = ceres::AutoDiffFirstOrderFunction<negative_log_likelihood, parameter_count>;
  const ceres::GradientProblem problem(new function(new negative_log_likelihood{stations}));
  ceres::GradientProblemSolver::Options options;
  options.line_search_direction_type = ceres::BFGS;
  options.function_tolerance = 1e-12;
  options.max_num_iterations = 200;
  ceres::GradientProblemSolver::Summary summary;
  ceres::Solve(options, problem, p.data(), &summary);

  std::cout << summary.BriefReport() << '\n'
            << "xi = " << p[0] << " (truth 0.1), alpha = " << alpha_from_logit(p[1])
            << " (truth 0.7)\n";
  return summary.termination_type == ceres::CONVERGENCE && -summary.final_cost > at_truth ? 0 : 1;
}
