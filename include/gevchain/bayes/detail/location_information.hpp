// How precisely the data fix a coefficient of the location when the blocks are dependent.
// `ridge_coordinates` scales each such coefficient by the spread that this predicts.
//
// The formula is that of a regression whose errors are an AR(1) process with autocorrelation rho.
// A smooth covariate is confounded with the chain's slow drift, and a rough one stands out.
#pragma once

#include <gevchain/detail/scalar.hpp>
#include <gevchain/model/detail/predictor.hpp>

namespace gevchain::detail {

/// What the information about a coefficient depends on, of a covariate whose mean square is 1.
class location_information {
 public:
  /// The series y is NaN at missing blocks and in its padding, and has n observed blocks.
  location_information(const block_values& y, const block_values& covariate, double n) {
    for (std::size_t t = 0; t + 1 < y.size(); ++t) {
      if (is_nan(y[t])) continue;
      if (t == 0 || is_nan(y[t - 1])) ends_ += covariate[t] * covariate[t] / n;
      if (is_nan(y[t + 1])) {
        ends_ += covariate[t] * covariate[t] / n;
      } else {
        const double change = covariate[t + 1] - covariate[t];
        roughness_ += change * change / n;
      }
    }
  }

  /// Returns the coefficient's spread in units of the step size. It takes 1 - rho too, which a
  /// subtraction would give poorly under strong dependence.
  double spread(double rho, double one_less_rho) const {
    return 1 / std::sqrt(one_less_rho * one_less_rho + rho * (roughness_ + one_less_rho * ends_));
  }

 private:
  double roughness_ = 0;  // the covariate's mean square change from block to block
  double ends_ = 0;       // its squares at the ends of each stretch of observed blocks, over n
};

}  // namespace gevchain::detail
