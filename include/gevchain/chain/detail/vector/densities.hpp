// The copula density between each node of one list and each node of another, which is most of the
// work of the quadrature. `density_matrix` calls `copula_densities`, which takes the fastest way
// that the family offers. Nothing here allocates, so that a likelihood with exact gaps need not.
#pragma once

#include <gevchain/chain/detail/vector/node_list.hpp>
#include <gevchain/chain/detail/vector/piece_dependence.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// This says which densities are wanted, and where they go. Column j has the density between
/// to.l[j] and each of `from`, and starts `padded(from.size)` after the one before. Its padding is
/// finite.
struct density_request {
  node_list& from;              // the nodes of the rows
  node_list& to;                // the nodes of the columns
  double* densities;            // the start of the first column
  bool upper_triangle = false;  // whether column j may stop after row j

  /// Returns how many rows of column j must be written, in whole packs.
  int rows_of(int j) const { return padded(upper_triangle ? j + 1 : from.size); }
  /// Returns the start of column j.
  double* column(int j) const { return densities + std::ptrdiff_t{j} * padded(from.size); }
};

/// Fills each column j with `density(i, j)`, which gives a pack of rows from i.
template <class Density>
void fill_densities(const density_request& request, const Density& density) {
  on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    for (int j = 0; j < request.to.size; ++j) {
      double* const column = request.column(j);
      const int rows = request.rows_of(j);
      for (int i = 0; i < rows; i += pack::size) {
        density.template operator()<pack>(i, j).store(column + i);
      }
    }
  });
}

/// Writes the densities of a family that has pair terms, on vector registers.
template <vectorized_family D>
void densities_from_pair_terms(const D& d, const density_request& request) {
  const node_list& from = request.from;
  const node_list& to = request.to;
  fill_densities(request, [&, d]<class pack>(int i, int j) GEVCHAIN_INLINED {
    const pack l = pack::load(&from.l[i]);
    const block_pair<pack> pair{l, to.l[j], pack::load(&from.x[i]), to.x[j], l - to.l[j]};
    const pair_terms_t<D, pack> terms(d, pair);
    return exp_or_zero(terms.sum()) * terms.factor();
  });
}

/// Writes the Gaussian densities from the nodes' normal scores, on vector registers.
template <class T>
void densities_from_scores(const bivariate_gaussian<T>& d, const density_request& request) {
  node_list& from = request.from;
  node_list& to = request.to;
  from.score();
  to.score();
  const gaussian_terms terms(d);
  fill_densities(request, [&, terms]<class pack>(int i, int j) GEVCHAIN_INLINED {
    const pack q2 = to.scores[j];
    const pack z = terms.innovation(pack::load(&from.scores[i]), q2);
    return exp_or_zero(terms.log_density(q2, z));
  });
}

/// Writes the densities of any family, one at a time.
template <dependence_family D>
void densities_from_scalars(const D& d, const density_request& request) {
  const node_list& from = request.from;
  const node_list& to = request.to;
  for (int j = 0; j < to.size; ++j) {
    for (int i = 0; i < request.rows_of(j); ++i) {
      const block_pair<double> pair{from.l[i], to.l[j], from.x[i], to.x[j], from.l[i] - to.l[j]};
      request.column(j)[i] = std::exp(d.log_copula_density(pair));
    }
  }
}

/// Writes the densities that `request` asks for.
template <dependence_family D>
void copula_densities(const D& d, const density_request& request) {
  if constexpr (vectorized_family<D>) {
    densities_from_pair_terms(d, request);
  } else if constexpr (std::same_as<D, bivariate_gaussian<>>) {
    densities_from_scores(d, request);
  } else {
    densities_from_scalars(d, request);
  }
}

}  // namespace gevchain::detail
