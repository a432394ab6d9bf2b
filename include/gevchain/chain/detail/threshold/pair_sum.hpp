// Sums the terms of one kind of pair of days in a threshold likelihood, and differentiates the sum
// by central differences. `threshold_terms` calls it at each point of a search, so only the
// constructor allocates.
#pragma once

#include <gevchain/chain/detail/threshold/layout.hpp>
#include <gevchain/chain/detail/threshold/pairs.hpp>
#include <gevchain/detail/indexing.hpp>

#include <numeric>

namespace gevchain::detail {

/// Call `set_points` whenever the margins change, and then `total` or `add_slopes`.
class pair_sum {
 public:
  /// The pairs must outlive this object and its copies.
  explicit pair_sum(const day_pairs& pairs)
      : pairs_(&pairs),
        first_days_(pairs.size()),
        second_days_(pairs.size()),
        terms_(padded(pairs.size())),
        lowered_terms_(terms_.size()) {}

  /// Takes the value l of each of the layout's points on the Gumbel scale.
  void set_points(const signed_vector<double>& l) {
    gather(l, pairs_->first, first_days_);
    gather(l, pairs_->second, second_days_);
  }

  /// Computes each pair's term under the dependence d.
  template <class D>
  void compute_terms(const D& d) {
    evaluate(d, terms_);
  }

  /// The term of pair i, after `compute_terms`. It has yet to be multiplied by the pair's count.
  double term(int i) const { return terms_[i]; }

  /// Computes the sum of all the terms under the dependence d.
  template <class D>
  double total(const D& d) {
    compute_terms(d);
    // This takes several partial sums, as one chain of additions would cost as much as the terms.
    return std::transform_reduce(pairs_->counts.begin(), pairs_->counts.end(), terms_.begin(), 0.0);
  }

  /// Adds the sum's derivative in each point's l to `d_l`.
  template <class D>
  void add_slopes(const D& d, signed_vector<double>& d_l) {
    add_slopes_in(d, first_days_, pairs_->first, d_l);
    add_slopes_in(d, second_days_, pairs_->second, d_l);
  }

 private:
  /// Sets one day of every pair from the values l of the points.
  static void gather(const signed_vector<double>& l, const signed_vector<int>& points,
                     node_list& days) {
    // A threshold may lie beyond a day's endpoint. One that is passed this rarely serves as well.
    constexpr double highest = 100;
    const auto count = static_cast<int>(points.size());
    for (int i = 0; i < count; ++i) days.l[i] = std::min(l[points[i]], highest);
    days.complete(count);
  }

  /// Adds the derivatives in one day of every pair. A term depends only on its own pair, so all of
  /// these days can be moved at once.
  template <class D>
  void add_slopes_in(const D& d, node_list& days, const signed_vector<int>& points,
                     signed_vector<double>& d_l) {
    constexpr double step = 1e-5;
    shift(days, step);
    evaluate(d, terms_);
    shift(days, -2 * step);
    evaluate(d, lowered_terms_);
    shift(days, step);
    for (int i = 0; i < pairs_->size(); ++i)
      d_l[points[i]] += pairs_->counts[i] * (terms_[i] - lowered_terms_[i]) * (0.5 / step);
  }

  /// Adds a constant to every l, and keeps x = exp(-l) in step with it.
  static void shift(node_list& days, double by) {
    on_single_registers([&days, by, factor = std::exp(-by)]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < padded(days.size); i += pack::size) {
        (pack::load(&days.l[i]) + by).store(&days.l[i]);
        (pack::load(&days.x[i]) * factor).store(&days.x[i]);
      }
    });
  }

  template <class D>
  void evaluate(const D& d, signed_vector<double>& terms) {
    const pair_request request{pairs_->first_exceeds, first_days_, second_days_, terms.data()};
    threshold_pair_terms(first_copula(d), request);
  }

  const day_pairs* pairs_;
  // These are the two days of each pair, on the Gumbel scale.
  node_list first_days_;
  node_list second_days_;
  signed_vector<double> terms_;  // These are the latest terms, or a difference's upper ones.
  signed_vector<double> lowered_terms_;  // These are a difference's lower terms.
};

}  // namespace gevchain::detail
