// The copula density between each pair of values from two lists, which is most of the work of a
// grid. Nothing here allocates, so that a likelihood with exact gaps need not.
#pragma once

#include <gevchain/chain/detail/vector/piece_dependence.hpp>
#include <gevchain/detail/indexing.hpp>

#include <span>

namespace gevchain::detail {

/// The copulas that a dependence applies at lags 1 and 2.
template <dependence_family D>
const D& first_copula(const D& d) {
  return d;
}
template <class First, class Second>
const First& first_copula(const second_order<First, Second>& d) {
  return d.first;
}
template <class First, class Second>
const Second& second_copula(const second_order<First, Second>& d) {
  return d.second;
}

template <dependence_family D>
constexpr bool is_gaussian(const D& /*d*/) {
  return std::same_as<D, bivariate_gaussian<>>;
}

/// Finite values of the Gumbel scale, with what the families need of each. The arrays are padded.
struct node_list {
  int size = 0;
  signed_vector<double> l;
  signed_vector<double> x;
  signed_vector<double> scores;  // room for a family that transforms each block
  bool has_scores = false;       // whether they are the normal scores of `l`

  node_list() = default;
  /// Reserves room for that many.
  explicit node_list(int capacity) { reserve(capacity); }

  void reserve(int capacity) {
    if (padded(capacity) <= std::ssize(l)) return;
    for (auto* v : {&l, &x, &scores}) v->resize(padded(capacity));
  }

  bool holds(std::span<const double> values) const {
    return std::equal(values.begin(), values.end(), l.begin(), l.begin() + size);
  }

  void assign(std::span<const double> values) {
    reserve(static_cast<int>(values.size()));
    std::copy(values.begin(), values.end(), l.begin());
    complete(static_cast<int>(values.size()));
  }

  /// Takes the first n of `l` as the list.
  void complete(int n) {
    size = n;
    has_scores = false;
    std::fill(l.begin() + n, l.begin() + padded(n), 0.0);
    on_single_registers([this, end = padded(n)]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < end; i += pack::size) exp(-pack::load(&l[i])).store(&x[i]);
    });
  }

  /// Sets the normal scores, unless that has been done.
  void score() {
    if (!std::exchange(has_scores, true)) normal_scores(l.data(), x.data(), size, scores.data());
  }
};

/// Where densities go. Column j has the density between to.l[j] and each of `from`, and starts
/// `padded(from.size)` after the one before. Its padding is finite.
struct density_request {
  node_list& from;
  node_list& to;
  double* densities;
  bool upper_triangle = false;  // whether column j may stop after row j

  int rows_of(int j) const { return padded(upper_triangle ? j + 1 : from.size); }
  double* column(int j) const { return densities + std::ptrdiff_t{j} * padded(from.size); }
};

/// Fills each column with `density(i, j)`, which gives a pack of rows from i.
template <class Density>
void fill_densities(const density_request& request, const Density& density) {
  on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    for (int j = 0; j < request.to.size; ++j) {
      double* const column = request.column(j);
      for (int i = 0, rows = request.rows_of(j); i < rows; i += pack::size)
        density.template operator()<pack>(i, j).store(column + i);
    }
  });
}

template <dependence_family D>
void copula_densities(const D& d, const density_request& request) {
  const node_list& from = request.from;
  const node_list& to = request.to;
  if constexpr (vectorized_family<D>) {
    fill_densities(request, [&, d]<class pack>(int i, int j) GEVCHAIN_INLINED {
      const pack l = pack::load(&from.l[i]);
      const block_pair<pack> pair{l, to.l[j], pack::load(&from.x[i]), to.x[j], l - to.l[j]};
      const pair_terms_t<D, pack> terms(d, pair);
      return exp_or_zero(terms.sum()) * terms.factor();
    });
  } else if constexpr (std::same_as<D, bivariate_gaussian<>>) {
    request.from.score();
    request.to.score();
    fill_densities(
        request, [&, step = gaussian_step(d)]<class pack>(int i, int j) GEVCHAIN_INLINED {
          const pack score = to.scores[j];
          return exp_or_zero(step.log_density(score, step(pack::load(&from.scores[i]), score)));
        });
  } else {
    for (int j = 0; j < to.size; ++j) {
      for (int i = 0; i < request.rows_of(j); ++i) {
        const block_pair<double> pair{from.l[i], to.l[j], from.x[i], to.x[j], from.l[i] - to.l[j]};
        request.column(j)[i] = std::exp(d.log_copula_density(pair));
      }
    }
  }
}

}  // namespace gevchain::detail
