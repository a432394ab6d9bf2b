// The model's formulas as a textbook prints them, in 50-digit arithmetic and with no code from the
// library. The few that would cancel away all 50 digits use log1p and expm1.
#pragma once

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <vector>

namespace oracle {

using big = boost::multiprecision::cpp_bin_float_50;

inline big log_one_plus(const big& x) {
  return abs(x) < 1e-12 ? x - x * x / 2 + x * x * x / 3 : log(1 + x);
}

inline big exp_minus_one(const big& x) {
  return abs(x) < 1e-12 ? x + x * x / 2 + x * x * x / 6 : exp(x) - 1;
}

struct gev {
  big mu, sigma, xi;

  big gumbel(const big& y) const {
    const big s = (y - mu) / sigma;
    return xi == 0 ? s : log_one_plus(xi * s) / xi;
  }
  big value(const big& l) const { return mu + sigma * (xi == 0 ? l : exp_minus_one(xi * l) / xi); }
  big log_density(const big& y) const {
    const big l = gumbel(y);
    return -log(sigma) - (1 + xi) * l - exp(-l);
  }
};

struct logistic {
  big alpha;

  big exponent(const big& z1, const big& z2) const {
    return pow(pow(z1, -1 / alpha) + pow(z2, -1 / alpha), alpha);
  }
  big log_density(const big& z1, const big& z2) const {
    const big r = 1 / alpha;
    const big v = exponent(z1, z2);
    return -v - (r + 1) * log(z1 * z2) + (1 - 2 * r) * log(v) + log(v + (r - 1));
  }
  big log_copula(const big& z1, const big& z2) const {
    return log_density(z1, z2) + 1 / z1 + 1 / z2 + 2 * log(z1 * z2);
  }
  big conditional_log_cdf(const big& z1, const big& z2) const {
    const big d = alpha * log_one_plus(pow(z1 / z2, 1 / alpha));
    return -exp_minus_one(d) / z1 - (1 / alpha - 1) * d;
  }
};

inline big log_likelihood(const gev& g, const logistic& d, const std::vector<double>& y) {
  big sum = 0;
  for (std::size_t t = 0; t < y.size(); ++t) {
    if (std::isnan(y[t])) continue;
    sum += g.log_density(y[t]);
    if (t > 0 && !std::isnan(y[t - 1])) {
      sum += d.log_copula(exp(g.gumbel(y[t - 1])), exp(g.gumbel(y[t])));
    }
  }
  return sum;
}

}  // namespace oracle
