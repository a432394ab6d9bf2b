// The law of one block after another, from the end of a series.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/detail/propagator.hpp>
#include <gevchain/chain/gap_rule.hpp>

#include <optional>

namespace gevchain::detail {

/// How many of the first `size` blocks a forecast starts after. Missing ones at the end that are
/// integrated out must be forecast too.
template <class View>
std::size_t known_blocks(const View& y, std::size_t size, gap_rule rule) {
  while (rule == gap_rule::exact && size > 0 && is_nan(y[size - 1])) --size;
  return size;
}

template <class Dependence>
class forecaster {
 public:
  /// Starts at the last of the first `size` blocks.
  template <class Chain, class View>
  forecaster(const char* function, const Chain& chain, const View& y, std::size_t size,
             gap_rule rule)
      : function_(function), dependence_(chain.dependence()) {
    std::size_t known = known_blocks(y, size, rule);
    if (effective_order(dependence_) == 0 || known == 0 || is_nan(y[known - 1])) return;
    start_ = history_before<double>(chain, y, known);
    if (effective_order(dependence_) == 1) start_.known = 1;
    if (known < size) require_first_order(function_, dependence_);
    law_ = discrete_law::at(start_);
    for (; known < size; ++known) advance();
  }

  /// The current block's law; it has no nodes if nothing is known of it.
  const discrete_law& law() const { return law_; }

  /// Moves on a block, and drops the paths that pass `top` there. Returns false once another such
  /// step would change nothing.
  bool advance(double top = inf) {
    if (law_.nodes.size() == 0 || is_stuck()) return false;
    const Eigen::VectorXd before = law_.masses;
    propagator_.advance(dependence_, law_, grid(function_, plan(), top));
    return before.size() != law_.masses.size() ||
           (before / before.sum() - law_.masses / law_.masses.sum()).cwiseAbs().sum() > 1e-14;
  }

  /// The chance of the paths that are left and pass `top` at the next block.
  double passing(double top) const {
    if (law_.nodes.size() == 0) return -std::exp(log_left_) * std::expm1(-std::exp(-top));
    return law_.expect([&](const auto& past) {
      return -std::expm1(step_log_cdf(dependence_, past, top, past.last - top));
    });
  }

  /// Moves on a block with only the paths that stay below `top` there.
  void stay_below(double top) {
    if (law_.nodes.size() == 0) {
      log_left_ -= std::exp(-top);
      if (effective_order(dependence_) == 0 || !is_interior(top)) return;
      const grid first(function_, plan(), top);
      law_ = {first.nodes, first.weights};
    } else if (!is_stuck() && top > -inf) {
      advance(top);
    } else {
      law_.masses *= 1 - passing(top);
    }
  }

 private:
  /// At an end of the support the chain stays there.
  bool is_stuck() const {
    return !is_interior(start_.last) || (start_.known > 1 && !is_interior(start_.before));
  }

  const grid_plan& plan() {
    if constexpr (order_v<Dependence> == 2) {
      if (!plan_ && effective_order(dependence_) == 2)
        plan_ = second_order_plan(dependence_, start_);
    }
    if (!plan_)
      plan_.emplace(dependence_, start_.last, start_.last, std::numeric_limits<std::size_t>::max());
    return *plan_;
  }

  const char* function_;
  Dependence dependence_;
  history<double> start_;
  double log_left_ = 0;  // of the paths not yet dropped, while nothing is known
  std::optional<grid_plan> plan_;
  discrete_law law_;
  propagator propagator_;
};

template <class Chain, class View>
auto make_forecaster(const char* function, const Chain& chain, const View& y, std::size_t size,
                     gap_rule rule) {
  return forecaster<std::remove_cvref_t<decltype(chain.dependence())>>(function, chain, y, size,
                                                                       rule);
}

}  // namespace gevchain::detail
