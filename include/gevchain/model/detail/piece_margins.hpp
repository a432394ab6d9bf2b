// The vector kernels between a model's predictors and a piece of its series, which
// `working_likelihood` calls for each piece. On the way in they give every block its standardised
// value s = (y - mu) / sigma and its shape xi. On the way back they apply the chain rule, from the
// derivatives in s and xi to the gradient in the working coordinates.
//
// Throughout, w holds the linear coordinates, t is the piece's first block, and `sign` is 1 for a
// piece that is added to the log-likelihood and -1 for an overlap that is taken away.
//
// NaN marks a missing block, and a NaN that the arithmetic makes must not pass for one. So each
// kernel adds 0 times its result to the logs that it sums, which spoils the sum without a branch.
#pragma once

#include <gevchain/chain/detail/vector/piece.hpp>
#include <gevchain/model/detail/standard_form.hpp>

#include <array>
#include <numeric>

namespace gevchain::detail {

/// Sets `without_growth` to what the blocks would be without growth. Returns the sum of the logs of
/// the growth.
inline double remove_growth(const standard_form& form, const double* w, Eigen::Index t, int count,
                            piece::buffer& without_growth) {
  alignas(64) piece::buffer logs;
  on_single_registers([&, w, t, count]<class pack>() GEVCHAIN_INLINED {
    for (int i = 0; i < padded(count); i += pack::size) {
      const pack y = pack::load(&form.known()[t + i]);
      const pack log_growth = form.predictors[of_growth].at<pack>(w, t + i);
      const pack reduced = y + pack::load(&form.magnitudes[t + i]) * (exp(-log_growth) - 1.0);
      reduced.store(&without_growth[i]);
      (is_present(y) & (log_growth + 0.0 * reduced)).store(&logs[i]);
    }
  });
  return std::reduce(logs.begin(), logs.begin() + count);
}

/// Fills s and xi of a piece whose blocks have these `values`, and keeps each 1 / sigma for the
/// gradient. Returns the sum of the log scales, or NaN if a shape is -1 or less.
inline double standardize_piece(const standard_form& form, const double* w, const double* values,
                                Eigen::Index t, int count, piece& work,
                                piece::buffer& inverse_scales) {
  const predictor& scale = form.predictors[of_scale];
  const double constant_inverse = std::exp(-scale.level(w));
  work.resize(count);
  return on_vectors([&, w, values, t, count]<class pack>() GEVCHAIN_INLINED {
    constexpr std::array<double, widest_pack> lanes{0, 1, 2,  3,  4,  5,  6,  7,
                                                    8, 9, 10, 11, 12, 13, 14, 15};
    pack log_scales = 0.0;
    pack least_xi = 0.0;
    for (int i = 0; i < count; i += pack::size) {
      // A piece may end before the series does, so the lanes past its end are made missing.
      const pack y = select(pack::load(lanes.data()) < double(count - i), pack::load(values + i),
                            not_a_number);
      const pack log_scale = scale.at<pack>(w, t + i);
      pack inverse = constant_inverse;
      if (scale.varies()) inverse = exp(-log_scale);
      const pack s = (y - form.predictors[of_location].at<pack>(w, t + i)) * inverse;
      const pack xi = is_present(y) & form.predictors[of_shape].at<pack>(w, t + i);
      log_scales += is_present(y) & (log_scale + 0.0 * s);
      least_xi = min(least_xi, xi);
      s.store(&work.s[i]);
      xi.store(&work.xi[i]);
      inverse.store(&inverse_scales[i]);
    }
    return least_xi.least() > -1 ? log_scales.sum() : not_a_number;
  });
}

/// Adds a differentiated piece's share of the gradient in the location, the scale and the shape.
inline void add_margin_gradient(const standard_form& form, const piece& work,
                                const piece::buffer& inverse_scales, Eigen::Index t, double sign,
                                double* gradient) {
  const std::array<predictor, 4>& predictors = form.predictors;
  on_vectors([&, t, sign, gradient, count = work.count]<class pack>() GEVCHAIN_INLINED {
    alignas(64) piece::buffer d_location;
    alignas(64) piece::buffer d_log_scale;
    for (int i = 0; i < count; i += pack::size) {
      const pack s = pack::load(&work.s[i]);
      const pack d_s = pack::load(&work.d_s[i]);
      (-d_s * pack::load(&inverse_scales[i])).store(&d_location[i]);
      (is_present(s) & (-1.0 - s * d_s)).store(&d_log_scale[i]);
    }
    predictors[of_location].pull_back<pack>(d_location.data(), t, count, sign, gradient);
    predictors[of_scale].pull_back<pack>(d_log_scale.data(), t, count, sign, gradient);
    predictors[of_shape].pull_back<pack>(work.d_xi.data(), t, count, sign, gradient);
  });
}

/// Adds a differentiated piece's share of the gradient in the slopes of the growth.
inline void add_growth_gradient(const standard_form& form, const piece& work,
                                const piece::buffer& inverse_scales,
                                const piece::buffer& without_growth, Eigen::Index t, double sign,
                                double* gradient) {
  const predictor& growth = form.predictors[of_growth];
  for (int i = 0; i < work.count; ++i) {
    if (is_nan(work.s[i])) continue;
    // Growth multiplies a block's distance from the data's own zero, which is its magnitude.
    const double magnitude = form.magnitudes[t + i] + (without_growth[i] - form.y[t + i]);
    const double d_log_growth = -sign * (1 + work.d_s[i] * inverse_scales[i] * magnitude);
    for (Eigen::Index j = 0; j < growth.slopes(); ++j)
      gradient[growth.first + j] += d_log_growth * growth.columns[j][t + i];
  }
}

}  // namespace gevchain::detail
