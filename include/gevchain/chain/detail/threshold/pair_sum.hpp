// The terms of one kind of pair of days, summed and differentiated without allocating.
#pragma once

#include <gevchain/chain/detail/threshold/layout.hpp>
#include <gevchain/chain/detail/threshold/pairs.hpp>
#include <gevchain/detail/indexing.hpp>

#include <numeric>

namespace gevchain::detail {

class pair_sum {
 public:
  /// The pairs must outlive this object and its copies.
  pair_sum(const day_pairs& pairs, bool first_exceeds)
      : pairs_(&pairs),
        first_exceeds_(first_exceeds),
        lists_{node_list(pairs.size()), node_list(pairs.size())},
        terms_(padded(pairs.size())),
        others_(terms_.size()) {}

  /// Takes the points' places on the Gumbel scale.
  void place(const signed_vector<double>& l) {
    // A threshold may lie beyond a day's endpoint. One that is passed this rarely serves as well.
    constexpr double highest = 100;
    for (const int side : {0, 1}) {
      const signed_vector<int>& points = points_of(side);
      for (int i = 0; i < pairs_->size(); ++i) lists_[side].l[i] = std::min(l[points[i]], highest);
      lists_[side].complete(pairs_->size());
    }
  }

  /// The sum at the points that were last placed.
  template <class D>
  double total(const D& d) {
    evaluate(d, terms_);
    // The sum is taken in parts, as one chain of additions would cost as much as the terms.
    return std::transform_reduce(pairs_->counts.begin(), pairs_->counts.end(), terms_.begin(), 0.0);
  }

  /// The term of pair i in the latest sum.
  double term(int i) const { return terms_[i]; }

  /// Adds the sum's derivative in each point's l to `d_l`.
  template <class D>
  void add_slopes(const D& d, signed_vector<double>& d_l) {
    constexpr double step = 1e-5;
    for (const int side : {0, 1}) {
      shift(lists_[side], step);
      evaluate(d, terms_);
      shift(lists_[side], -2 * step);
      evaluate(d, others_);
      shift(lists_[side], step);
      const signed_vector<int>& points = points_of(side);
      for (int i = 0; i < pairs_->size(); ++i)
        d_l[points[i]] += pairs_->counts[i] * (terms_[i] - others_[i]) * (0.5 / step);
    }
  }

 private:
  const signed_vector<int>& points_of(int side) const {
    return side == 0 ? pairs_->first : pairs_->second;
  }

  static void shift(node_list& list, double by) {
    on_single_registers([&list, by, factor = std::exp(-by)]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < padded(list.size); i += pack::size) {
        (pack::load(&list.l[i]) + by).store(&list.l[i]);
        (pack::load(&list.x[i]) * factor).store(&list.x[i]);
      }
    });
  }

  template <class D>
  void evaluate(const D& d, signed_vector<double>& terms) {
    threshold_pair_terms(first_copula(d),
                         pair_request{first_exceeds_, lists_[0], lists_[1], terms.data()});
  }

  const day_pairs* pairs_;
  bool first_exceeds_;
  signed_array<node_list, 2> lists_;
  signed_vector<double> terms_;
  signed_vector<double> others_;
};

}  // namespace gevchain::detail
