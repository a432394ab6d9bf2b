// A dependence family of your own gets likelihood, simulation, fits, intervals and forecasts.
#include <gevchain/gevchain.hpp>

#include <iostream>

using namespace gevchain;

// Clayton's copula, (u1^-theta + u2^-theta - 1)^(-1 / theta), which joins low blocks most.
// A block_pair holds x = -log u for both blocks. The functions in gevchain::math take any scalar
// type, which lets the fit differentiate this code.
template <real_scalar T>
class clayton {
 public:
  using value_type = T;
  // The name, the bounds, and the value that means independence.
  static constexpr parameter_range parameter{"theta", 0, 30, 0};

  explicit clayton(const T& theta) : theta_(theta) { parameter.check("clayton", theta); }

  T value() const { return theta_; }
  T chi() const { return T(0); }

  T log_copula_density(const block_pair<T>& p) const {
    return math::log1p(theta()) + (1.0 + theta()) * (p.x1 + p.x2) -
           (2.0 + 1.0 / theta()) * log_sum(p);
  }

  T conditional_log_cdf(const block_pair<T>& p) const { return -(1.0 + 1.0 / theta()) * excess(p); }

  // Without a closed form, the library finds the root.
  T conditional_quantile(const T& l1, const T& log_p) const {
    return invert_conditional(*this, l1, log_p);
  }

 private:
  // The formulas divide by theta, so independence is taken as their limit.
  T theta() const { return theta_ + 1e-12; }

  // log(u1^-theta + u2^-theta - 1) - theta x1, in a form that cannot overflow.
  T excess(const block_pair<T>& p) const {
    return math::softplus(theta() * (p.x2 - p.x1) + math::log1m_exp(-theta() * p.x2));
  }
  T log_sum(const block_pair<T>& p) const { return theta() * p.x1 + excess(p); }

  T theta_;
};

int main() {
  std::mt19937_64 rng(2026);
  const markov_gev truth{gev_distribution{10, 2, 0.1}, clayton<double>(1.5)};
  const auto y = simulate(truth, 300, rng);

  const mle_fit fit = fit_mle(y, m3<clayton>());
  const interval theta = profile_interval(fit, quantities::parameter("theta"), 0.999);
  std::cout << "theta = " << theta.estimate << " (99.9%: " << theta.lower << " to " << theta.upper
            << ")\n"
            << "AIC: Clayton " << fit.aic() << ", logistic " << fit_mle(y, m3()).aic() << '\n'
            << "0.95 quantile three blocks ahead: " << fit.forecast_quantile(3) << '\n';
  const posterior draws = sample_posterior(fit.model(), rng, {.draws = 1000, .warmup = 300});
  std::cout << "posterior mean of theta: " << draws.summary("theta").mean << '\n';
  return theta.contains(1.5) && draws.converged() ? 0 : 1;
}
