// An independence proposal that follows the skew and the curve of a density, which is most of what
// a t distribution misses. It draws standard variates e, and sends them through a transport map to
// whitened coordinates u. Warm-up fits the map, and the chains then propose from it.
#pragma once

#include <gevchain/mcmc/detail/student_proposal.hpp>
#include <gevchain/mcmc/detail/transport_map.hpp>

#include <optional>

namespace gevchain::detail {

/// The law of u when e comes from a defensive mixture: it is mostly normal, but sometimes t, so
/// that the proposal's tails still outweigh the density's.
class transport_map_proposal {
 public:
  /// Scratch space. The chains share one proposal, so each brings its own.
  struct workspace {
    explicit workspace(Eigen::Index size) : e(size) {}

    Eigen::VectorXd e;
    signed_vector<double> terms;  // the quadratic terms of e
  };

  /// Returns the number of draws that a fit in this many variables needs, so that noise does not
  /// spoil it.
  static Eigen::Index draws_needed(Eigen::Index size) {
    constexpr Eigen::Index draws_per_term = 30;
    return draws_per_term * quadratic_terms::count(size);
  }

  /// Fits whitened draws, which have a row each. Returns nothing if they are degenerate.
  static std::optional<transport_map_proposal> fit(Eigen::MatrixXd draws) {
    const Eigen::Index size = draws.cols();
    transport_map_proposal proposal(size);
    transport_map_fitter fitter(std::move(draws));
    for (Eigen::Index i = 0; i < size; ++i) {
      if (!fitter.fit(i, proposal.components_[i])) return std::nullopt;
    }
    return proposal;
  }

  /// Draws u, and returns its log density.
  double draw(Eigen::VectorXd& u, variates& random, workspace& work) const {
    if (random.uniform() < student_share) {
      student_proposal::draw(work.e, random);
    } else {
      for (Eigen::Index i = 0; i < u.size(); ++i) work.e[i] = random.normal();
    }
    const auto set_coordinate = [&](Eigen::Index i, double centre, double scale) {
      u[i] = centre + scale * components_[i].skewed(work.e[i]);
    };
    const double determinant = traverse(work, set_coordinate);
    return log_density_from(work.e, determinant);
  }

  /// Returns the log density at u.
  double log_density(const Eigen::VectorXd& u, workspace& work) const {
    const auto set_variate = [&](Eigen::Index i, double centre, double scale) {
      work.e[i] = components_[i].unskewed((u[i] - centre) / scale);
    };
    const double determinant = traverse(work, set_variate);
    return log_density_from(work.e, determinant);
  }

 private:
  static constexpr double student_share = 0.2;  // the chance that e comes from the t

  explicit transport_map_proposal(Eigen::Index size)
      : components_(size),
        log_student_weight_(std::log(student_share) + student_proposal::log_constant(size)),
        log_normal_weight_(std::log(1 - student_share) -
                           0.5 * static_cast<double>(size) * std::log(2 * std::numbers::pi)) {}

  /// Goes through the components in order, and returns the determinant of du / de. For each, it
  /// calls `link(i, centre, scale)`, which makes u[i] from e[i] or the reverse.
  template <class Link>
  double traverse(workspace& work, Link link) const {
    const Eigen::Index size = work.e.size();
    work.terms.resize(quadratic_terms::count(size));
    work.terms[0] = 1;
    const auto term = [&](Eigen::Index k) -> double& { return work.terms[k]; };
    double determinant = 1;
    for (Eigen::Index i = 0; i < size; ++i) {
      const transport_map_component& component = components_[i];
      const double centre = component.centre_at(term);
      const double scale = component.scale_at(term);
      link(i, centre, scale);
      determinant *= scale * component.skewed_slope(work.e[i]);
      if (i + 1 < size) quadratic_terms::append(term, i, work.e[i]);
    }
    return determinant;
  }

  /// Returns the log of the mixture's density at e over the map's determinant.
  double log_density_from(const Eigen::VectorXd& e, double determinant) const {
    const double log_student = log_student_weight_ + student_proposal::log_kernel(e);
    const double normal_over_student = std::exp(log_normal_weight_ - 0.5 * e.dot(e) - log_student);
    return log_student + std::log((1 + normal_over_student) / determinant);
  }

  signed_vector<transport_map_component> components_;
  // These multiply the kernels of the t and of the normal in the mixture's density.
  double log_student_weight_;
  double log_normal_weight_;
};

}  // namespace gevchain::detail
