// A dependence whose family and order are chosen at run time.
#pragma once

#include <gevchain/chain/simulate.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/detail/access.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/dependence_table.hpp>

namespace gevchain {

/// This is either independence or a Markov chain of some family and order. `markov` makes one.
class any_dependence {
 public:
  /// The scalar type of the results.
  using value_type = double;

  /// Makes the dependence of independent blocks.
  any_dependence() = default;

  /// Returns the order, which is 0 for independence. It is also the number of parameters.
  int order() const { return table_ == nullptr ? 0 : table_->order; }
  /// Returns the bounds that the parameters share.
  /// @throws std::invalid_argument if the order is 0.
  const parameter_range& range() const {
    if (table_ == nullptr)
      detail::raise_invalid("any_dependence", "independence has no parameter: check `order()`");
    return table_->range;
  }
  /// Returns the name of parameter `k`, such as "alpha" for 0 and "alpha2" for 1.
  /// @throws std::invalid_argument if the order is 0, or `k` is not 0 or 1.
  std::string name(int k) const {
    return std::string(range().name).append(checked(k) == 0 ? "" : "2");
  }
  /// Returns the value of parameter `k`.
  /// @throws std::invalid_argument if `k` is not 0 or 1.
  double value(int k = 0) const { return values_[checked(k)]; }
  /// Returns the lag-1 chi.
  double chi() const { return table_ == nullptr ? 0 : table_->chi(values_[0]); }

  /// Returns a copy with one parameter changed.
  /// @param k The parameter's place, from 0.
  /// @param value Its new value, which is checked only when it is used.
  /// @throws std::invalid_argument if `k` is not 0 or 1.
  any_dependence with(int k, double value) const {
    any_dependence copy = *this;
    copy.values_[checked(k)] = value;
    return copy;
  }

  /// Returns a copy whose order is at most `order`. It keeps the family and the leading parameters.
  /// @throws std::invalid_argument if `order` is negative.
  any_dependence at_order(int order) const {
    detail::check_at_least("any_dependence::at_order", "order", order, 0);
    any_dependence copy = *this;
    while (copy.order() > order) copy.table_ = copy.table_->lower_order;
    return copy;
  }

  /// Returns whether every parameter is in range.
  bool is_valid() const {
    return std::all_of(values_.begin(), values_.begin() + order(),
                       [this](double value) { return range().contains(value); });
  }

  /// Returns the order, or 0 for a first-order chain at independence.
  friend int effective_order(const any_dependence& d) {
    return d.order() == 1 && d.value() == d.range().independence ? 0 : d.order();
  }

  /// Returns the values of all the parameters.
  const detail::dependence_values& values() const& { return values_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  detail::dependence_values values() const&& { return values_; }

 private:
  friend struct detail::access;

  /// Makes the chain that a table describes, at independence.
  explicit any_dependence(const detail::dependence_table* table) : table_(table) {
    values_.fill(table->range.independence);
  }

  // For the grids of forecasts, which take each copula by itself.
  friend any_dependence first_copula(const any_dependence& d) { return d.at_order(1); }
  friend any_dependence second_copula(const any_dependence& d) {
    return d.at_order(1).with(0, d.value(1));
  }
  friend bool is_gaussian(const any_dependence& d) {
    return d.order() > 0 && d.table_->is_gaussian;
  }

  friend bool serves_thresholds(const any_dependence& d) {
    return d.order() == 0 || d.table_->threshold_pairs != nullptr;
  }

  static std::size_t checked(int k) {
    if (k != 0 && k != 1)
      detail::raise_invalid("any_dependence", detail::complaint("k", k, "0 or 1"));
    return detail::to_size(k);
  }

  const detail::dependence_table* table_ = nullptr;
  detail::dependence_values values_{};
};

/// Chooses a Markov chain, for `model_options::dependence`.
/// @tparam Family The dependence family.
/// @tparam Order The number of earlier blocks that a block depends on, 1 or 2.
/// @return That dependence, with its parameters at independence.
template <template <class> class Family = bivariate_logistic, int Order = 1>
requires dependence_family<Family<double>> any_dependence markov() {
  static_assert(Order == 1 || Order == 2, "a chain has order 1 or 2");
  if constexpr (Order == 1) {
    return detail::access::make<any_dependence>(&detail::first_order_table<Family<double>>);
  } else {
    return detail::access::make<any_dependence>(&detail::second_order_table<Family<double>>);
  }
}

namespace detail {

/// The functions of a dependence's family, or null for independence.
inline const dependence_table* table_of(const any_dependence& d) { return access::table(d); }

// With these, `markov_gev` takes an any_dependence like any other.

template <>
inline constexpr bool is_compound_dependence<any_dependence> = true;
template <>
inline constexpr int order_v<any_dependence> = 2;  // at most

inline double sum_dependence(piece& work, const any_dependence& d, double* gradient) {
  if (d.order() > 0) return table_of(d)->sum(d.values(), work, gradient);
  if (gradient != nullptr) work.clear_pairs();
  return 0;
}

inline void copula_densities(const any_dependence& d, const density_request& request) {
  table_of(d)->densities(d.value(), request);
}

inline void threshold_pair_terms(const any_dependence& d, const pair_request& request) {
  table_of(d)->threshold_pairs(d.value(), request);
}

inline double step_log_ratio(const any_dependence& d, const history<double>& past, double l,
                             double difference) {
  return d.order() > 0 ? table_of(d)->log_ratio(d.values(), past, l, difference) : 0;
}

inline double step_log_cdf(const any_dependence& d, const history<double>& past, double l,
                           double difference) {
  return d.order() > 0 ? table_of(d)->log_cdf(d.values(), past, l, difference) : -std::exp(-l);
}

inline double step_quantile(const any_dependence& d, const history<double>& past, double log_p) {
  return d.order() > 0 ? table_of(d)->quantile(d.values(), past, log_p) : -std::log(-log_p);
}

}  // namespace detail
}  // namespace gevchain
