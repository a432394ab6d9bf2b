// The log-likelihood for your own optimiser or sampler.
#pragma once

#include <gevchain/detail/constrained.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/working_likelihood.hpp>

namespace gevchain {

/// This is a model's log-likelihood, to be **maximised**, as a function of an unconstrained and
/// well-scaled vector. The call operators neither throw nor allocate. They give minus infinity and
/// a zero gradient where the point is invalid, or has a shape of -1 or less. Give each thread its
/// own copy.
class objective {
 public:
  /// Makes the objective of `model`.
  explicit objective(gev_model model) : likelihood_(std::move(model)) {}

  /// Returns the number of coordinates, one for each free parameter.
  Eigen::Index size() const { return likelihood_.size(); }

  /// Returns a reasonable point to start from.
  Eigen::VectorXd start() const {
    return unconstrain(likelihood_.start(likelihood_.form().start_shape));
  }

  /// Returns the log-likelihood at the point `x`, or minus infinity if that point is invalid.
  double operator()(const Eigen::Ref<const Eigen::VectorXd>& x) const noexcept {
    if (x.size() != size() || !are_finite(x.data())) return -detail::inf;
    return likelihood_(x.data(), dependence_at(x).data(), nullptr);
  }

  /// Computes the log-likelihood and its gradient.
  /// @param x The point, with `size()` elements.
  /// @param gradient A vector of `size()` elements, which receives the gradient.
  /// @return The log-likelihood, or minus infinity if the point is invalid or a size is wrong.
  double operator()(const Eigen::Ref<const Eigen::VectorXd>& x,
                    Eigen::Ref<Eigen::VectorXd> gradient) const noexcept {
    if (x.size() == size() && gradient.size() == size() && are_finite(x.data())) {
      const double value = likelihood_(x.data(), dependence_at(x).data(), gradient.data());
      for (Eigen::Index i = margins(); i < size(); ++i) gradient[i] *= constrain(x[i]).slope;
      if (are_finite(gradient.data())) return value;
    }
    std::fill_n(gradient.data(), gradient.size(), 0.0);
    return -detail::inf;
  }

  /// Converts a point to the model's parameters.
  /// @param x The point.
  /// @return All the parameters, in the order of the model's names.
  /// @throws std::invalid_argument if `x` does not have `size()` elements.
  Eigen::VectorXd parameters(Eigen::VectorXd x) const {
    check_size(x);
    for (Eigen::Index i = margins(); i < size(); ++i) x[i] = constrain(x[i]).value;
    return detail::to_parameters(likelihood_.model(), x);
  }

  /// Converts the model's parameters to a point.
  /// @param parameters All the parameters, in the order of the model's names.
  /// @return The point. A dependence parameter on its bound maps to an infinity.
  /// @throws std::invalid_argument if the number of parameters is wrong.
  /// @throws std::domain_error if a parameter is outside its range.
  Eigen::VectorXd coordinates(const Eigen::VectorXd& parameters) const {
    detail::check_parameters("objective::coordinates", likelihood_.model(), parameters);
    return unconstrain(detail::to_working(likelihood_.model(), parameters));
  }

  /// Returns log |d parameters / dx| at `x`, up to a constant. A sampler adds it to a log prior on
  /// the parameters.
  double log_jacobian(const Eigen::Ref<const Eigen::VectorXd>& x) const noexcept {
    if (x.size() != size()) return -detail::inf;
    const detail::predictor& scale = likelihood_.form().predictors[detail::of_scale];
    const Eigen::Index sigma = detail::spec_of(likelihood_.model()).sigma();
    double sum = 0;
    for (Eigen::Index j = 0; scale.has_intercept && j < size(); ++j)
      sum += likelihood_.form().basis(sigma, j) * x[j];
    const detail::standard_form& form = likelihood_.form();
    const double growth = form.growth.log_factor([&](Eigen::Index i) {
      double slope = 0;
      for (Eigen::Index j = 0; j < margins(); ++j) slope += form.basis(i, j) * x[j];
      return slope;
    });
    sum -= growth * static_cast<double>(form.predictors[detail::of_location].size() + 1);
    // The linear log scale takes the place of this coordinate, which the map's own Jacobian
    // restores.
    if (const auto& tail = form.tail) sum += tail->linear(x.data())[1];
    for (Eigen::Index i = margins(); i < size(); ++i) sum += std::log(constrain(x[i]).slope);
    return sum;
  }

 private:
  Eigen::Index margins() const { return likelihood_.form().margin_size; }

  bool are_finite(const double* values) const {
    return detail::is_finite(detail::greatest_size(values, size()));
  }

  void check_size(const Eigen::VectorXd& x) const {
    if (x.size() == size()) return;
    detail::raise_invalid("objective", "x has " + std::to_string(x.size()) +
                                           " elements, but must have " + std::to_string(size()));
  }

  detail::constrained constrain(double z) const {
    return {z, likelihood_.range().lower, likelihood_.range().upper};
  }

  Eigen::VectorXd unconstrain(Eigen::VectorXd w) const {
    for (Eigen::Index i = margins(); i < size(); ++i) {
      w[i] =
          detail::constrained::inverse(w[i], likelihood_.range().lower, likelihood_.range().upper);
    }
    return w;
  }

  detail::dependence_values dependence_at(const Eigen::Ref<const Eigen::VectorXd>& x) const {
    detail::dependence_values values{};
    for (Eigen::Index i = margins(); i < size(); ++i)
      values[detail::to_size(i - margins())] = constrain(x[i]).value;
    return values;
  }

  detail::working_likelihood likelihood_;
};

}  // namespace gevchain
