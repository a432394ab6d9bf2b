// The copula density between each pair of values from two lists, which is most of the work of a
// grid.
#pragma once

#include <gevchain/chain/detail/grid.hpp>
#include <gevchain/chain/detail/piece_dependence.hpp>

namespace gevchain::detail {

/// Element (i, j) is the density between from[i] and to[j], which must be finite. Densities below
/// 1e-260 become 0, as subnormal numbers would slow every sum that they enter.
template <dependence_family D>
Eigen::MatrixXd copula_densities(const D& d, const Eigen::VectorXd& from,
                                 const Eigen::VectorXd& to) {
  const auto rows = static_cast<int>(from.size());
  std::vector<double> l(from.data(), from.data() + rows);
  l.resize(padded(rows));
  std::vector<double> x(l.size());
  std::vector<double> scores(l.size());
  std::vector<double> column(l.size());
  constexpr bool scored = requires { D::score(0.0, 0.0); };
  for (std::size_t i = 0; i < l.size(); ++i) {
    x[i] = std::exp(-l[i]);
    if constexpr (scored) scores[i] = D::score(l[i], x[i]);
  }

  Eigen::MatrixXd densities(rows, to.size());
  for (Eigen::Index j = 0; j < to.size(); ++j) {
    const double x_to = std::exp(-to[j]);
    if constexpr (scored) {
      const double score = D::score(to[j], x_to);
      for (int i = 0; i < rows; ++i) column[i] = d.log_density_of_scores(scores[i], score);
    } else if constexpr (!vectorized_family<D>) {
      for (int i = 0; i < rows; ++i)
        column[i] = d.log_copula_density({l[i], to[j], x[i], x_to, l[i] - to[j]});
    }
    for (int i = 0; i < rows; i += pack::size) {
      pack log_part = pack::load(&column[i]);
      pack factor = 1.0;
      if constexpr (vectorized_family<D> && !scored) {
        const pack here = pack::load(&l[i]);
        const block_pair<pack> pair{here, to[j], pack::load(&x[i]), x_to, here - to[j]};
        const typename D::template pair_terms<pack> terms(d, pair);
        log_part = terms.sum();
        factor = terms.factor();
      }
      select(log_part < -600.0, 0.0, exp(log_part) * factor).store(&column[i]);
    }
    std::copy_n(column.data(), rows, densities.data() + j * rows);
  }
  return densities;
}

}  // namespace gevchain::detail
