// A proposal that follows the skew and the curve of a density, which is most of what a t
// distribution misses. Each whitened coordinate in turn is a skewed variate, whose centre is
// quadratic in the variates before it and whose scale follows them too. Least squares fits that to
// warm-up's draws.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/mcmc/detail/proposal.hpp>

namespace gevchain::detail {

class bent_proposal {
 public:
  /// The number of draws that a fit in this many variables needs, so that noise does not spoil it.
  static Eigen::Index draws_needed(Eigen::Index size) { return 30 * terms_before(size); }

  /// Fits rows of whitened draws. Returns false if they are degenerate.
  bool fit(Eigen::MatrixXd draws) {
    parts_.clear();
    // The columns become the terms: 1, then for each variate itself and its products so far.
    Eigen::MatrixXd terms(draws.rows(), terms_before(draws.cols()));
    std::fill_n(terms.data(), terms.rows(), 1.0);
    Eigen::MatrixXd products(terms.cols(), terms.cols());
    for (Eigen::Index i = 0; i < draws.cols(); ++i) {
      if (!fit_part(terms, products, i, &draws(0, i))) return false;
      for (Eigen::Index row = 0; row < terms.rows(); ++row)
        extend([&](Eigen::Index k) -> double& { return terms(row, k); }, i, draws(row, i));
    }
    log_tail_share_ = std::log(tail_share / (1 - tail_share)) +
                      student_proposal::log_constant(draws.cols()) +
                      0.5 * static_cast<double>(draws.cols()) * std::log(2 * std::numbers::pi);
    return true;
  }

  /// Draws u, and returns its log density up to a constant. `variate` and `terms` are scratch
  /// space.
  double draw(Eigen::VectorXd& u, variates& random, Eigen::VectorXd& variate,
              signed_vector<double>& terms) const {
    if (random.uniform() < tail_share) {
      student_proposal::draw(variate, random);
    } else {
      for (Eigen::Index i = 0; i < variate.size(); ++i) variate[i] = random.normal();
    }
    return follow(variate, terms, [&](Eigen::Index i, const part& p, double centre, double scale) {
      u[i] = centre + scale * p.skewed(variate[i]);
    });
  }

  /// The log density at u, up to the same constant.
  double log_density(const Eigen::VectorXd& u, Eigen::VectorXd& variate,
                     signed_vector<double>& terms) const {
    return follow(variate, terms, [&](Eigen::Index i, const part& p, double centre, double scale) {
      variate[i] = p.unskewed((u[i] - centre) / scale);
    });
  }

 private:
  // Most variates are normal. These few are t, so that the tails still outweigh the density's.
  static constexpr double tail_share = 0.2;

  struct part {
    Eigen::VectorXd centre;   // a coefficient for each term
    Eigen::VectorXd stretch;  // and one for each earlier variate
    double scale = 1;
    double skew = 0;
    double shift = 0;

    double skewed(double e) const { return e + skew * std::sqrt(1 + e * e) + shift; }
    double slope(double e) const { return 1 + skew * e / std::sqrt(1 + e * e); }
    double unskewed(double r) const {
      const double t = r - shift;
      return (t - skew * std::sqrt(t * t + 1 - skew * skew)) / (1 - skew * skew);
    }

    /// Like exp of a linear function, but it grows and falls only in proportion to that.
    template <class Terms>
    double scale_at(Terms term) const {
      double t = 0;
      for (Eigen::Index j = 0; j < stretch.size(); ++j) t += stretch[j] * term(terms_before(j));
      return scale * (t + std::sqrt(1 + t * t));
    }
  };

  static constexpr Eigen::Index terms_before(Eigen::Index i) { return 1 + i * (i + 3) / 2; }

  /// Adds the terms of variate i. A far value is held in, as no draws have shown what lies beyond.
  template <class Terms>
  static void extend(Terms term, Eigen::Index i, double variate) {
    const Eigen::Index own = terms_before(i);
    term(own) = std::clamp(variate, -4.0, 4.0);
    for (Eigen::Index j = 0; j <= i; ++j) term(own + 1 + j) = term(own) * term(terms_before(j));
  }

  /// Goes through the coordinates, where `link` makes each from its variate or the reverse.
  template <class Link>
  double follow(const Eigen::VectorXd& variate, signed_vector<double>& terms, Link link) const {
    terms.resize(terms_before(variate.size()));
    terms[0] = 1;
    const auto term = [&](Eigen::Index k) -> double& { return terms[k]; };
    double volume = 1;
    for (Eigen::Index i = 0; i < variate.size(); ++i) {
      const part& p = parts_[i];
      double centre = 0;
      for (Eigen::Index k = 0; k < p.centre.size(); ++k) centre += p.centre[k] * terms[k];
      const double scale = p.scale_at(term);
      link(i, p, centre, scale);
      volume *= scale * p.slope(variate[i]);
      if (i + 1 < variate.size()) extend(term, i, variate[i]);
    }
    const double tail = log_tail_share_ + student_proposal::log_kernel(variate);
    return tail + std::log((1 + std::exp(-0.5 * variate.dot(variate) - tail)) / volume);
  }

  /// Fits coordinate i to the terms before it, and turns its values into their variates.
  bool fit_part(const Eigen::MatrixXd& terms, Eigen::MatrixXd& products, Eigen::Index i,
                double* values) {
    const Eigen::Index n = terms.rows();
    const Eigen::Index count = terms_before(i);
    const auto mean_product = [&](Eigen::Index k, const double* other) {
      return std::transform_reduce(other, other + n, terms.data() + k * n, 0.0) /
             static_cast<double>(n);
    };
    Eigen::MatrixXd gram(count, count);
    Eigen::VectorXd moments(count);
    for (Eigen::Index k = 0; k < count; ++k) {
      moments[k] = mean_product(k, values);
      for (Eigen::Index j = 0; j <= k; ++j) {
        if (i == 0 || k >= terms_before(i - 1))
          products(k, j) = mean_product(j, terms.data() + k * n);
        gram(k, j) = products(k, j);
      }
    }
    cholesky factor;
    if (!factor.compute(gram)) return false;
    part& p = parts_.emplace_back(part{factor.solve(moments), Eigen::VectorXd(i)});
    for (Eigen::Index k = 0; k < count; ++k) {
      for (Eigen::Index row = 0; row < n; ++row) values[row] -= p.centre[k] * terms(row, k);
    }

    // The earlier variates are uncorrelated, so each one's effect on the size stands alone.
    std::vector<double> sizes(values, values + n);
    for (double& size : sizes) size = std::abs(size);
    for (Eigen::Index j = 0; j < i; ++j)
      p.stretch[j] = mean_product(terms_before(j), sizes.data()) / mean_of(sizes.data(), n);
    for (Eigen::Index row = 0; row < n; ++row)
      values[row] /= p.scale_at([&](Eigen::Index k) { return terms(row, k); });
    p.scale = root_mean_square(values, n, static_cast<double>(n));

    // For a normal e, sqrt(1 + e^2) has the mean 1.3545, and each unit of it adds 1.69 to the
    // skewness.
    double skewness = 0;
    for (Eigen::Index row = 0; row < n; ++row) {
      values[row] /= p.scale;
      skewness += values[row] * values[row] * values[row] / static_cast<double>(n);
    }
    p.skew = std::clamp(skewness / 1.69, -0.5, 0.5);
    p.shift = -1.3545 * p.skew;
    for (Eigen::Index row = 0; row < n; ++row) values[row] = p.unskewed(values[row]);
    return is_finite(skewness);
  }

  signed_vector<part> parts_;
  double log_tail_share_ = 0;  // what the t's log kernel lacks beside the normal's
};

}  // namespace gevchain::detail
