// Models and series that the inference tests and studies share.
#pragma once

#include <gevchain/gevchain.hpp>

#include "data.hpp"
#include "statistics.hpp"

namespace testing {

// The model that a row of a reference table names.
inline gevchain::gev_model model_of(const row& r) {
  using namespace gevchain;
  const extremes kind = r.at("minima") == "1" ? extremes::minima : extremes::maxima;
  const std::array options{m1(kind), m2(kind), m3(kind), m4(kind)};
  return gev_model(read_series(r.at("file")), options.at(r.at("model").at(1) - '1'));
}

// The values of a data file, in which a cell may be such as <1500 or >36.
inline std::vector<gevchain::censored_block> read_blocks(const std::string& name) {
  using gevchain::censored_block;
  std::vector<censored_block> blocks;
  for (const row& r : read_table(data_path(name))) {
    const std::string& cell = r.at("value");
    blocks.push_back(cell[0] == '<'   ? censored_block::below(std::stod(cell.substr(1)))
                     : cell[0] == '>' ? censored_block::above(std::stod(cell.substr(1)))
                                      : std::stod(cell));
  }
  return blocks;
}

// A logistic chain with the margins GEV(10 + drift t, 2, xi), t = 1..n.
inline auto drifting_chain(double xi, double alpha, double drift = 0) {
  const auto margins = [=](std::size_t t) {
    return gevchain::gev_distribution{10 + drift * static_cast<double>(t + 1), 2, xi};
  };
  return gevchain::markov_gev{margins, gevchain::bivariate_logistic{alpha}};
}

inline std::vector<double> affine(std::vector<double> y, double factor, double shift = 0) {
  for (double& value : y) value = factor * value + shift;
  return y;
}

// Fits M1-M4 to one random series, and counts the converged fits that something beats.
struct fit_trial {
  std::array<gevchain::fit_status, 4> status{};
  int below_truth = 0;
  int below_nested = 0;
  int n;

  explicit fit_trial(std::mt19937_64& rng) : n(static_cast<int>(uniform(rng, 20, 201))) {
    using namespace gevchain;
    const double xi = uniform(rng, -0.4, 0.5);
    const double alpha = std::min(1.0, uniform(rng, 0.2, 1.1));
    const double drift = uniform(rng, 0, 1) < 0.5 ? 0 : uniform(rng, -4, 4) / n;
    const auto chain = drifting_chain(xi, alpha, drift);
    const auto y = simulate(chain, n, rng);
    const double truth = log_likelihood(chain, y);
    const std::array fits{fit_mle(y, m1()), fit_mle(y, m2()), fit_mle(y, m3()), fit_mle(y, m4())};
    // Bit 0 of a model's index is the trend, and bit 1 the dependence.
    const unsigned needed = (drift != 0 ? 1U : 0U) | (alpha < 1 ? 2U : 0U);
    for (unsigned m = 0; m < 4; ++m) {
      status.at(m) = fits.at(m).status();
      if (!fits.at(m).converged()) continue;
      const double reached = fits.at(m).log_likelihood() + 1e-6;
      if ((m & needed) == needed && !(reached >= truth)) ++below_truth;
      for (unsigned k = 0; k < m; ++k) {
        if ((m & k) == k && fits.at(k).converged() && !(reached >= fits.at(k).log_likelihood()))
          ++below_nested;
      }
    }
  }
};

}  // namespace testing
