// The law of one block given those before it, on any margin, which at order 1 is equation (16) of
// Russell and Huang's paper. `conditional_on` makes it. Each member takes its argument to the
// Gumbel scale, and leaves the dependence to the `step_` functions of transition.hpp.
#pragma once

#include <gevchain/dependence/detail/far_tail.hpp>
#include <gevchain/dependence/transition.hpp>
#include <gevchain/detail/access.hpp>

#include <optional>

namespace gevchain {

/// This is the distribution of a block given those before it, which `conditional_on` returns. It
/// works with `pdf`, `logpdf`, `cdf`, `logcdf`, `quantile`, `complement`, `hazard` and `draw`.
template <univariate_distribution Margin, chain_dependence Dependence>
class conditional_distribution {
 public:
  /// The scalar type of the results.
  using value_type = typename Dependence::value_type;

  /// Returns the distribution of this block with nothing known of the others.
  const Margin& margin() const { return margin_; }

  /// Computes `logpdf` without checking its argument.
  template <real_scalar U>
  U log_density(const U& y) const {
    const U l = margin_.gumbel_of(y);
    const U log_ratio = step_log_ratio(detail::rebind<U>(dependence_), past_.template cast<U>(), l,
                                       difference_to(y, l));
    return detail::is_finite(log_ratio) ? U(margin_.log_density(y) + log_ratio) : log_ratio;
  }

  /// Computes `logcdf` without checking its argument.
  template <real_scalar U>
  U log_probability(const U& y) const {
    const U l = margin_.gumbel_of(y);
    return step_log_cdf(detail::rebind<U>(dependence_), past_.template cast<U>(), l,
                        difference_to(y, l));
  }

  /// Returns the y whose `logcdf` is log_p.
  template <real_scalar U>
  U inverse(const U& log_p) const {
    return margin_.value_of(
        step_quantile(detail::rebind<U>(dependence_), past_.template cast<U>(), log_p));
  }

 private:
  friend struct detail::access;

  /// `last` is the latest block on the data's scale, and is given only if that block has this
  /// block's margin.
  conditional_distribution(Margin margin, Dependence dependence, detail::history<value_type> past,
                           std::optional<value_type> last)
      : margin_(std::move(margin)),
        dependence_(std::move(dependence)),
        past_(std::move(past)),
        last_(std::move(last)) {}

  // Returns the log of the upper tail at y, for where that chance itself underflows.
  template <real_scalar U>
  friend U far_log_survival(const conditional_distribution& d, const U& y) {
    return detail::step_far_log_survival(detail::rebind<U>(d.dependence_),
                                         d.past_.template cast<U>(), d.margin_.gumbel_of(y));
  }

  /// Returns the last block less y on the Gumbel scale, where y is at l. If the two blocks share a
  /// margin, their values give this more exactly than a subtraction does.
  template <real_scalar U>
  U difference_to(const U& y, const U& l) const {
    const auto given = static_cast<U>(past_.last);
    if (!last_ || !detail::is_finite(given) || !detail::is_finite(l)) return given - l;
    return detail::gumbel_difference(margin_, static_cast<U>(*last_), y, given, l);
  }

  Margin margin_;
  Dependence dependence_;
  detail::history<value_type> past_;  // the blocks before this one, on the Gumbel scale
  std::optional<value_type> last_;    // the latest on the data's scale, if it shares this margin
};

namespace detail {

/// Calls the constructor of `conditional_distribution`, and deduces its type.
template <class Margin, class Dependence, class T>
conditional_distribution<Margin, Dependence> make_conditional(const Margin& margin,
                                                              const Dependence& dependence,
                                                              const history<T>& past,
                                                              const std::optional<T>& last) {
  return access::make<conditional_distribution<Margin, Dependence>>(margin, dependence, past, last);
}

}  // namespace detail
}  // namespace gevchain
