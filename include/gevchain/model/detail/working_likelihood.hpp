// The log-likelihood in working coordinates: the inner loop of all inference.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/maximize.hpp>
#include <gevchain/model/detail/coordinates.hpp>
#include <gevchain/model/detail/hidden_terms.hpp>
#include <gevchain/model/detail/threshold_terms.hpp>

#include <optional>

namespace gevchain::detail {

/// The box of a constant shape. Below -1 the likelihood is unbounded, and it is so too for large
/// shapes; a maximum on either face is reported as a failure.
inline constexpr double least_shape = -0.99;
inline constexpr double greatest_shape = 10;

class working_likelihood {
 public:
  /// The model, or the one nested in it whose chain has a lower order. The tolerance is that of
  /// each block that is integrated out.
  explicit working_likelihood(gev_model model, int order = 2, double tolerance = full_tolerance)
      : model_(std::move(model)), dependence_(model_.options().dependence.at_order(order)) {
    const specification& spec = spec_of(model_);
    for (int k = 0; k < dependence_.order(); ++k) {
      const Eigen::Index i = spec.first_dependence + k;
      if (spec.is_free(i)) free_[free_count_++] = k;
      dependence_ = dependence_.with(k, spec.fixed[i]);
    }
    if (hidden_terms::are_in(model_, dependence_.order()))
      hidden_.emplace(model_, dependence_.order(), tolerance);
    if (spec.options.threshold) below_.emplace(model_);
    if (form().tail) linear_.resize(form().margin_size);
  }

  const gev_model& model() const { return model_; }
  const standard_form& form() const { return form_of(model_); }
  Eigen::Index size() const { return form().margin_size + free_count_; }
  int dependence_size() const { return free_count_; }
  const parameter_range& range() const { return dependence_.range(); }

  any_dependence dependence_at(const double* free) const {
    any_dependence d = dependence_;
    for (int j = 0; j < free_count_; ++j) d = d.with(free_[j], free[j]);
    return d;
  }

  /// The log-likelihood of the data in their own units, or minus infinity. `gradient` may be null.
  double operator()(const double* w, const double* free_dependence, double* gradient) const {
    if (gradient != nullptr) std::fill_n(gradient, size(), 0.0);
    const any_dependence d = dependence_at(free_dependence);
    double total = d.is_valid() ? -form().log_units : -inf;
    const double* linear = w;
    if (form().tail) {
      std::copy_n(w, linear_.size(), linear_.data());
      form().make_linear(linear_);
      linear = linear_.data();
    }
    bool inside =
        is_finite(total) &&
        for_each_piece(to_size(form().rows()), d.order(), [&](auto t, int count, double sign) {
          total += sign * piece_at(linear, d, static_cast<Eigen::Index>(t), count, sign, gradient);
          return is_finite(total);
        });
    if (inside && (hidden_ || below_)) {
      total += other_terms(w, linear, d, gradient);
      inside = is_finite(total);
    }
    if (inside) return total;
    if (gradient != nullptr) std::fill_n(gradient, size(), 0.0);
    return -inf;
  }

  double operator()(const Eigen::VectorXd& w) const {
    return (*this)(w.data(), w.data() + form().margin_size, nullptr);
  }

  double operator()(const Eigen::VectorXd& w, Eigen::VectorXd& gradient) const {
    return (*this)(w.data(), w.data() + form().margin_size, gradient.data());
  }

  box bounds() const {
    box b = box::unbounded(size());
    if (const predictor& shape = form().predictors[shape_part]; shape.has_intercept) {
      b.lower[shape.first] = least_shape;
      b.upper[shape.first] = greatest_shape;
    }
    for (Eigen::Index i = form().margin_size; i < size(); ++i) {
      // An open end is left to the wall of minus infinity behind it.
      const double closed = range().independence;
      if (closed == range().lower) b.lower[i] = closed;
      if (closed == range().upper) b.upper[i] = closed;
    }
    return b;
  }

  /// A point with every block inside the support, if the fixed parameters allow one.
  Eigen::VectorXd start(double shape) const {
    const auto& [location, scale, xi, growth] = form().predictors;
    Eigen::VectorXd w = Eigen::VectorXd::Zero(size());
    xi.raise(w, shape);
    for (Eigen::Index i = form().margin_size; i < size(); ++i) w[i] = along(range(), 0.5);
    double value = (*this)(w);
    // A shape nearer to 0, a wider scale and a moved location each widen the support.
    for (double step = 0.25; step < 1e9 && !is_finite(value); step *= 1.5) {
      xi.raise(w, -(shape /= 2));
      scale.raise(w, 0.25);
      if (!scale.has_intercept)
        location.raise(w, xi.has_intercept ? -step : -std::copysign(step, xi.constant));
      value = (*this)(w);
    }
    // A low outlier costs an exponential amount of likelihood, which Newton's method would win back
    // only slowly. A wider scale wins it back at once.
    const double poor = -form().log_units - 10 * static_cast<double>(model_.observed());
    while (scale.has_intercept && is_finite(value) && value < poor) {
      w[scale.first] += 0.5;
      const double wider = (*this)(w);
      if (!(wider > value)) break;
      value = wider;
    }
    return w;
  }

  /// The least shape over the observed blocks.
  double least_shape_at(const Eigen::VectorXd& w) const {
    const predictor& shape = form().predictors[shape_part];
    if (!shape.varies()) return shape.level(w.data());
    double least = inf;
    for (Eigen::Index t = 0; t < form().rows(); ++t) {
      if (!is_nan(form().y[t])) least = std::min(least, shape.at_block(w.data(), t));
    }
    return least;
  }

 private:
  /// The terms of blocks without a density. They complete the gradient.
  double other_terms(const double* w, const double* linear, const any_dependence& d,
                     double* gradient) const {
    double* const d_parameter =
        gradient != nullptr && free_count_ > 0 ? gradient + form().margin_size : nullptr;
    double total = 0;
    if (hidden_) total += hidden_->evaluate(linear, d, gradient, d_parameter);
    if (below_) total += below_->evaluate(linear, d, gradient, d_parameter);
    if (gradient == nullptr) return total;
    if (const auto& tail = form().tail) tail->pull_back(w, gradient);
    return is_finite(std::accumulate(gradient, gradient + size(), 0.0)) ? total : -inf;
  }

  double piece_at(const double* w, const any_dependence& d, Eigen::Index t, int count, double sign,
                  double* gradient) const {
    piece work;
    alignas(64) piece::buffer inverse_scales;
    alignas(64) piece::buffer shrunk;
    const bool grows = !form().magnitudes.empty();
    const double log_growth = grows ? shrink(w, t, count, shrunk) : 0;
    const double* const y = grows ? shrunk.data() : &form().known()[t];
    const double log_scales = log_growth + standardize(w, y, t, count, work, inverse_scales);
    if (is_nan(log_scales)) return not_a_number;
    const double margins = work.margins() - log_scales;
    if (!is_finite(margins)) return not_a_number;
    if (gradient == nullptr) return margins + sum_dependence(work, d, nullptr);

    dependence_values d_dependence{};
    const double total = margins + sum_dependence(work, d, d_dependence.data());
    work.differentiate();
    pull_back(work, inverse_scales, t, sign, gradient);
    if (grows) pull_back_growth(work, inverse_scales, shrunk, t, sign, gradient);
    for (int j = 0; j < free_count_; ++j) {
      gradient[form().margin_size + j] += sign * d_dependence[to_size(free_[j])];
    }
    return total;
  }

  /// Sets the blocks from t to what they would be without growth. Returns the sum of its logs.
  double shrink(const double* w, Eigen::Index t, int count, piece::buffer& shrunk) const {
    const standard_form& f = form();
    alignas(64) piece::buffer logs;
    on_single_registers([&, w, t, count]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < padded(count); i += pack::size) {
        const pack y = pack::load(&f.known()[t + i]);
        const pack log_growth = f.predictors[growth_part].at<pack>(w, t + i);
        (y + pack::load(&f.magnitudes[t + i]) * (exp(-log_growth) - 1.0)).store(&shrunk[i]);
        // A NaN made here must not pass for a missing block.
        (is_present(y) & (log_growth + 0.0 * pack::load(&shrunk[i]))).store(&logs[i]);
      }
    });
    return std::reduce(logs.begin(), logs.begin() + count);
  }

  void pull_back_growth(const piece& work, const piece::buffer& inverse_scales,
                        const piece::buffer& shrunk, Eigen::Index t, double sign,
                        double* gradient) const {
    const standard_form& f = form();
    const predictor& growth = f.predictors[growth_part];
    for (int i = 0; i < work.count; ++i) {
      if (is_nan(work.s[i])) continue;
      const double magnitude = f.magnitudes[t + i] + (shrunk[i] - f.y[t + i]);
      const double slope = -sign * (1 + work.d_s[i] * inverse_scales[i] * magnitude);
      for (Eigen::Index j = 0; j < growth.slopes(); ++j)
        gradient[growth.first + j] += slope * growth.columns[j][t + i];
    }
  }

  /// Fills a piece with the blocks from t, whose values are `known`. Returns the sum of the log
  /// scales; NaN for a shape of -1 or less.
  double standardize(const double* w, const double* known, Eigen::Index t, int count, piece& work,
                     piece::buffer& inverse_scales) const {
    const standard_form& f = form();
    const predictor& scale = f.predictors[scale_part];
    const double constant_inverse = std::exp(-scale.level(w));
    work.resize(count);
    return on_vectors([&, w, known, t, count]<class pack>() GEVCHAIN_INLINED {
      // A piece may end before the series does.
      constexpr std::array<double, widest_pack> lanes{0, 1, 2,  3,  4,  5,  6,  7,
                                                      8, 9, 10, 11, 12, 13, 14, 15};
      pack log_scales = 0.0;
      pack least = 0.0;
      for (int i = 0; i < count; i += pack::size) {
        const pack y = select(pack::load(lanes.data()) < double(count - i), pack::load(known + i),
                              not_a_number);
        const pack log_scale = scale.at<pack>(w, t + i);
        pack inverse = constant_inverse;
        if (scale.varies()) inverse = exp(-log_scale);
        const pack s = (y - f.predictors[location_part].at<pack>(w, t + i)) * inverse;
        const pack xi = is_present(y) & f.predictors[shape_part].at<pack>(w, t + i);
        // A NaN made here must not pass for a missing block.
        log_scales += is_present(y) & (log_scale + 0.0 * s);
        least = min(least, xi);
        s.store(&work.s[i]);
        xi.store(&work.xi[i]);
        inverse.store(&inverse_scales[i]);
      }
      return least.least() > -1 ? log_scales.sum() : not_a_number;
    });
  }

  /// Adds a piece's derivatives in s and xi to the gradient in the working coordinates.
  void pull_back(const piece& work, const piece::buffer& inverse_scales, Eigen::Index t,
                 double sign, double* gradient) const {
    const std::array<predictor, 4>& parts = form().predictors;
    on_vectors([&, t, sign, gradient, count = work.count]<class pack>() GEVCHAIN_INLINED {
      alignas(64) piece::buffer d_location;
      alignas(64) piece::buffer d_log_scale;
      for (int i = 0; i < count; i += pack::size) {
        const pack s = pack::load(&work.s[i]);
        const pack d_s = pack::load(&work.d_s[i]);
        (-d_s * pack::load(&inverse_scales[i])).store(&d_location[i]);
        (is_present(s) & (-1.0 - s * d_s)).store(&d_log_scale[i]);
      }
      parts[location_part].pull_back<pack>(d_location.data(), t, count, sign, gradient);
      parts[scale_part].pull_back<pack>(d_log_scale.data(), t, count, sign, gradient);
      parts[shape_part].pull_back<pack>(work.d_xi.data(), t, count, sign, gradient);
    });
  }

  gev_model model_;
  any_dependence dependence_;
  // These three hold scratch space.
  mutable std::optional<hidden_terms> hidden_;
  mutable std::optional<threshold_terms> below_;
  mutable Eigen::VectorXd linear_;
  signed_array<int, 2> free_{};  // which dependence parameters are free
  int free_count_ = 0;
};

}  // namespace gevchain::detail
