// A list of points on the Gumbel scale, laid out for vector kernels. The quadrature keeps its nodes
// in one, and the threshold likelihood keeps its days in one.
#pragma once

#include <gevchain/dependence/detail/gaussian_terms.hpp>
#include <gevchain/detail/indexing.hpp>

#include <algorithm>
#include <span>

namespace gevchain::detail {

/// This holds finite values of the Gumbel scale, with what the families need of each. The arrays
/// are padded to whole packs. Nothing allocates once enough room has been reserved.
struct node_list {
  int size = 0;                  // the number of nodes
  signed_vector<double> l;       // the nodes
  signed_vector<double> x;       // exp(-l)
  signed_vector<double> scores;  // room for the normal scores, which the Gaussian family needs
  bool has_scores = false;       // whether `scores` holds those of the present nodes

  node_list() = default;
  /// Makes an empty list with room for `capacity` nodes.
  explicit node_list(int capacity) { reserve(capacity); }

  /// Makes room for `capacity` nodes.
  void reserve(int capacity) {
    if (padded(capacity) <= std::ssize(l)) return;
    l.resize(padded(capacity));
    x.resize(padded(capacity));
    scores.resize(padded(capacity));
  }

  /// Returns whether the nodes are exactly these values.
  bool holds(std::span<const double> values) const {
    return std::equal(values.begin(), values.end(), l.begin(), l.begin() + size);
  }

  /// Makes these values the nodes.
  void assign(std::span<const double> values) {
    reserve(static_cast<int>(values.size()));
    std::copy(values.begin(), values.end(), l.begin());
    complete(static_cast<int>(values.size()));
  }

  /// Makes the first n of `l` the nodes, once the caller has written them. It pads them and sets x.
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
    if (has_scores) return;
    normal_scores(l.data(), x.data(), size, scores.data());
    has_scores = true;
  }
};

}  // namespace gevchain::detail
