// A model's log-likelihood and its gradient in the working coordinates w. It is the inner loop of
// all inference: the fit, the intervals, `objective` and `log_posterior` call it.
//
// The margin's coordinates come first in w, and the free dependence parameters follow as they are.
// The exact blocks are summed a piece at a time on vector registers. Hidden blocks, and the days
// short of a threshold, have no density and add terms of their own.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/maximize.hpp>
#include <gevchain/model/detail/coordinates.hpp>
#include <gevchain/model/detail/hidden_terms.hpp>
#include <gevchain/model/detail/piece_margins.hpp>
#include <gevchain/model/detail/threshold_terms.hpp>

#include <optional>

namespace gevchain::detail {

/// The bounds of a constant shape. Below -1 the likelihood is unbounded, and it is so too for large
/// shapes, so a maximum on either bound is reported as a failure.
inline constexpr double least_shape = -0.99;
inline constexpr double greatest_shape = 10;

/// The log-likelihood as a function object. It holds scratch space, so each thread needs its own.
class working_likelihood {
 public:
  /// No chain has a higher order, so asking for this one keeps the model as it is.
  static constexpr int full_order = 2;

  /// Takes the model, or the one nested in it whose chain has a lower order. The tolerance is that
  /// of each block that is integrated out.
  explicit working_likelihood(gev_model model, int order = full_order,
                              double tolerance = full_tolerance)
      : model_(std::move(model)), dependence_(model_.options().dependence.at_order(order)) {
    const specification& spec = spec_of(model_);
    for (int k = 0; k < dependence_.order(); ++k) {
      const Eigen::Index i = spec.first_dependence + k;
      dependence_ = dependence_.with(k, spec.fixed[i]);
      if (!spec.is_free(i)) continue;
      free_[free_count_] = k;
      ++free_count_;
    }
    if (hidden_terms::are_in(model_, dependence_.order()))
      hidden_.emplace(model_, dependence_.order(), tolerance);
    if (spec.options.threshold) below_threshold_.emplace(model_);
    if (form().tail) linear_.resize(form().margin_size);
  }

  const gev_model& model() const { return model_; }
  const standard_form& form() const { return form_of(model_); }

  /// Returns whether it integrates hidden blocks out of a chain, which is costly.
  bool uses_quadrature() const { return hidden_ && dependence_.order() > 0; }

  /// Returns the same likelihood with the coarser quadrature that is enough for a sampler.
  working_likelihood coarse() const {
    return working_likelihood(model_, dependence_.order(), sampling_tolerance);
  }

  /// Returns the number of working coordinates.
  Eigen::Index size() const { return form().margin_size + free_count_; }

  /// Returns how many of them are dependence parameters.
  int dependence_size() const { return free_count_; }

  /// Returns the range of each dependence parameter. It throws at order 0, which has none.
  const parameter_range& range() const { return dependence_.range(); }

  /// Returns the dependence whose free parameters have these values.
  any_dependence dependence_at(const double* free) const {
    any_dependence d = dependence_;
    for (int j = 0; j < free_count_; ++j) d = d.with(free_[j], free[j]);
    return d;
  }

  /// Returns the log-likelihood of the data in their own units. Where that is not finite, it
  /// returns minus infinity and a gradient of 0. `gradient` may be null.
  double operator()(const double* w, const double* free_dependence, double* gradient) const {
    clear(gradient);
    const double total = sum_terms(w, dependence_at(free_dependence), gradient);
    if (is_finite(total)) return total;
    clear(gradient);
    return -inf;
  }

  double operator()(const Eigen::VectorXd& w) const {
    return (*this)(w.data(), w.data() + form().margin_size, nullptr);
  }

  double operator()(const Eigen::VectorXd& w, Eigen::VectorXd& gradient) const {
    return (*this)(w.data(), w.data() + form().margin_size, gradient.data());
  }

  /// Returns the bounds that a search may come to rest on.
  box bounds() const {
    box b = box::unbounded(size());
    if (const predictor& shape = form().predictors[of_shape]; shape.has_intercept) {
      b.lower[shape.first] = least_shape;
      b.upper[shape.first] = greatest_shape;
    }
    // A range includes an end only if that is independence. An open end needs no bound, because
    // the value beyond it is minus infinity.
    for (Eigen::Index i = form().margin_size; i < size(); ++i) {
      const double independence = range().independence;
      if (independence == range().lower) b.lower[i] = independence;
      if (independence == range().upper) b.upper[i] = independence;
    }
    return b;
  }

  /// Returns a starting point with every block inside the support, if the fixed parameters allow
  /// one. It has the given shape unless that leaves a block outside.
  Eigen::VectorXd start(double shape) const {
    Eigen::VectorXd w = Eigen::VectorXd::Zero(size());
    form().predictors[of_shape].raise(w, shape);
    for (Eigen::Index i = form().margin_size; i < size(); ++i) w[i] = along(range(), 0.5);
    const double value = widen_support(w, shape);
    if (form().predictors[of_scale].has_intercept && is_finite(value)) widen_scale(w, value);
    return w;
  }

  /// Returns the least shape over the observed blocks.
  double least_shape_at(const Eigen::VectorXd& w) const {
    const predictor& shape = form().predictors[of_shape];
    if (!shape.varies()) return shape.level(w.data());
    double least = inf;
    for (Eigen::Index t = 0; t < form().rows(); ++t) {
      if (!is_nan(form().y[t])) least = std::min(least, shape.at_block(w.data(), t));
    }
    return least;
  }

 private:
  void clear(double* gradient) const {
    if (gradient != nullptr) std::fill_n(gradient, size(), 0.0);
  }

  /// Adds up the log-likelihood and its gradient, and gives up once the sum is not finite.
  double sum_terms(const double* w, const any_dependence& d, double* gradient) const {
    if (!d.is_valid()) return -inf;
    const double* const linear = linear_coordinates(w);
    double total = -form().log_units;
    const auto add_piece = [&](std::size_t t, int count, double sign) {
      total += sign * piece_terms(linear, d, static_cast<Eigen::Index>(t), count, sign, gradient);
      return is_finite(total);
    };
    const bool finished = for_each_piece(to_size(form().rows()), d.order(), add_piece);
    if (!finished) return -inf;
    if (hidden_ || below_threshold_) total += terms_without_density(w, linear, d, gradient);
    return total;
  }

  /// Returns the coordinates that the predictors take, which differ from w only over a threshold.
  const double* linear_coordinates(const double* w) const {
    if (!form().tail) return w;
    std::copy_n(w, linear_.size(), linear_.data());
    form().make_linear(linear_);
    return linear_.data();
  }

  /// Returns the log-likelihood of `count` blocks from t, or NaN if their margins do not allow
  /// them. It adds `sign` times their derivatives to the gradient.
  double piece_terms(const double* linear, const any_dependence& d, Eigen::Index t, int count,
                     double sign, double* gradient) const {
    const standard_form& f = form();
    piece work;
    alignas(64) piece::buffer inverse_scales;
    alignas(64) piece::buffer without_growth;
    const bool grows = !f.magnitudes.empty();
    const double log_growth = grows ? remove_growth(f, linear, t, count, without_growth) : 0;
    const double* const y = grows ? without_growth.data() : &f.known()[t];
    const double log_scales =
        log_growth + standardize_piece(f, linear, y, t, count, work, inverse_scales);
    if (is_nan(log_scales)) return not_a_number;
    const double margins = work.margins() - log_scales;
    if (!is_finite(margins)) return not_a_number;
    if (gradient == nullptr) return margins + sum_dependence(work, d, nullptr);

    dependence_values d_dependence{};
    const double total = margins + sum_dependence(work, d, d_dependence.data());
    work.differentiate();
    add_margin_gradient(f, work, inverse_scales, t, sign, gradient);
    if (grows) add_growth_gradient(f, work, inverse_scales, without_growth, t, sign, gradient);
    for (int j = 0; j < free_count_; ++j)
      gradient[f.margin_size + j] += sign * d_dependence[to_size(free_[j])];
    return total;
  }

  /// Returns the terms of hidden blocks and of days short of a threshold. These are the last terms,
  /// so it also turns the finished gradient from the linear coordinates into the working ones.
  double terms_without_density(const double* w, const double* linear, const any_dependence& d,
                               double* gradient) const {
    double* const d_dependence =
        gradient != nullptr && free_count_ > 0 ? gradient + form().margin_size : nullptr;
    double total = 0;
    if (hidden_) total += hidden_->evaluate(linear, d, gradient, d_dependence);
    if (below_threshold_) total += below_threshold_->evaluate(linear, d, gradient, d_dependence);
    if (gradient == nullptr) return total;
    if (const auto& tail = form().tail) tail->pull_back(w, gradient);
    const bool is_gradient_finite = is_finite(std::accumulate(gradient, gradient + size(), 0.0));
    return is_gradient_finite ? total : -inf;
  }

  /// Moves w, whose shape was raised by `xi`, until every block is inside the support or it gives
  /// up. Returns the log-likelihood there.
  double widen_support(Eigen::VectorXd& w, double xi) const {
    constexpr double longest_shift = 1e9;
    constexpr double log_scale_step = 0.25;
    const auto& [location, scale, shape, growth] = form().predictors;
    double value = (*this)(w);
    // A shape nearer to 0, a wider scale and a moved location each widen the support.
    for (double shift = 0.25; shift < longest_shift; shift *= 1.5) {
      if (is_finite(value)) break;
      xi /= 2;
      shape.raise(w, -xi);
      scale.raise(w, log_scale_step);
      if (!scale.has_intercept)
        location.raise(w, shape.has_intercept ? -shift : -std::copysign(shift, shape.constant));
      value = (*this)(w);
    }
    return value;
  }

  /// Widens the scale at w while the log-likelihood, which starts at `value`, is poor and rising. A
  /// low outlier costs an exponential amount of likelihood, which Newton's method would win back
  /// only slowly. A wider scale wins it back at once.
  void widen_scale(Eigen::VectorXd& w, double value) const {
    constexpr double poor_loss_per_block = 10;
    constexpr double log_scale_step = 0.5;
    const double poor =
        -form().log_units - poor_loss_per_block * static_cast<double>(model_.observed());
    while (value < poor) {
      w[form().predictors[of_scale].first] += log_scale_step;
      const double wider = (*this)(w);
      if (!(wider > value)) break;
      value = wider;
    }
  }

  gev_model model_;
  any_dependence dependence_;  // of the chosen order, with its fixed parameters set
  // These three hold scratch space, so that an evaluation need not allocate.
  mutable std::optional<hidden_terms> hidden_;
  mutable std::optional<threshold_terms> below_threshold_;
  mutable Eigen::VectorXd linear_;
  signed_array<int, 2> free_{};  // which dependence parameters are free
  int free_count_ = 0;           // and how many
};

}  // namespace gevchain::detail
