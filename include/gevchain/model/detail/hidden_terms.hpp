// What censored blocks and exact gaps add to a model's log-likelihood, with its derivatives.
#pragma once

#include <gevchain/chain/detail/quadrature/run_filter.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/model/detail/gumbel_levels.hpp>

namespace gevchain::detail {

class hidden_terms {
 public:
  /// Whether a model has any such terms, when its chain has this order.
  static bool are_in(const gev_model& model, int order) {
    return model.censored() > 0 ||
           (order > 0 && model.options().gaps == gap_rule::exact && model.missing() > 0);
  }

  hidden_terms(const gev_model& model, int order)
      : runs_(model.spec().series, order > 0 ? model.options().gaps : gap_rule::restart, 0,
              model.size()),
        filter_(order > 0),
        probes_(2 * runs_.times.size()) {
    std::vector<std::size_t> times;
    block_values bounds;  // the lower and the upper of each block in turn
    for (const std::size_t t : runs_.times) {
      const censored_block block = widened(model.spec().series[t], model.form().unit);
      times.insert(times.end(), 2, t);
      bounds.insert(bounds.end(), {block.lower(), block.upper()});
      runs_.blocks[times.size() / 2 - 1].exact = block.is_exact();
    }
    bounds_ = gumbel_levels(model, times, std::move(bounds));
  }

  /// The sum of the terms at w, or minus infinity. Unless they are null, adds the derivatives in
  /// the margins' coordinates to `gradient`, and that in the dependence parameter to `d_parameter`.
  double evaluate(const double* w, const any_dependence& d, double* gradient, double* d_parameter) {
    if (runs_.count() == 0) return 0;
    if (!bounds_.place(w)) return -inf;
    double total = narrowing_;
    for (std::size_t k = 0; k < runs_.blocks.size(); ++k) {
      gumbel_block& block = runs_.blocks[k];
      block.lower = bounds_.l[2 * k];
      block.upper = bounds_.l[2 * k + 1];
      block.width = block.upper - block.lower;
      total += block.log_chance();
    }
    if (!is_finite(total) || !runs_.are_possible()) return -inf;

    const bool joined = effective_order(d) > 0;
    double ratio = 0;
    if (gradient != nullptr) {
      std::fill(probes_.begin(), probes_.end(), 0.0);
      if (joined) ratio = probe(d);
      add_slopes(gradient);
    }
    if (gradient == nullptr ? joined : d_parameter != nullptr) filter_.prepare(d, runs_);
    if (gradient == nullptr && joined) ratio = log_ratio(d);
    if (d_parameter != nullptr) {
      // The nodes stay where they are, so that the differences see no change of grid.
      const auto moved = [&](double by) { return log_ratio(d.with(0, d.value() + by)); };
      *d_parameter += slope_by_differences(moved, joined ? ratio : moved(0), 1e-5);
    }
    return is_finite(ratio) ? total + ratio : -inf;
  }

 private:
  /// The slopes at the two bounds of a very narrow interval would cancel to noise. Its probability
  /// is in proportion to its width, so a somewhat wider one can take its place.
  censored_block widened(const censored_block& block, double unit) {
    const double width = block.upper() - block.lower();
    const double extra = 2e-5 * unit - width;
    if (!block.is_censored() || extra <= 0) return block;
    const auto wider =
        censored_block::between(block.lower() - extra / 2, block.upper() + extra / 2);
    narrowing_ += std::log(width / (wider.upper() - wider.lower()));
    return wider;
  }

  /// What the dependence adds.
  double log_ratio(const any_dependence& d) {
    if (!d.is_valid()) return -inf;
    double total = 0;
    for (std::size_t r = 0; r < runs_.count(); ++r) total += filter_.pass(d, runs_[r]);
    return total;
  }

  /// The same, and sets how much more it would be if a block were known to lie at a probe. That is
  /// the product of what reaches the probe from either end of its run.
  double probe(const any_dependence& d) {
    filter_.prepare(d, runs_, true);
    double total = 0;
    for (std::size_t r = 0; r < runs_.count(); ++r) {
      double* const probes = &probes_[2 * runs_.starts[r]];
      double* const returning = &bounds_.d_l[2 * runs_.starts[r]];  // borrowed as scratch space
      const auto into = [this](double* values) {
        return [this, values](std::size_t k, double /*total*/) {
          for (const int side : {0, 1}) values[2 * k + side] = filter_.at_probe(side);
        };
      };
      const double ratio = filter_.pass(d, runs_[r], false, into(probes));
      filter_.pass(d, runs_[r], true, into(returning));
      for (std::size_t i = 0; i < 2 * runs_[r].size(); ++i) probes[i] += returning[i] - ratio;
      total += ratio;
    }
    return total;
  }

  /// Moving a bound gains or loses the integrand's value there.
  void add_slopes(double* gradient) {
    for (std::size_t k = 0; k < runs_.blocks.size(); ++k) {
      const gumbel_block& block = runs_.blocks[k];
      const double* const probes = &probes_[2 * k];
      double* const slopes = &bounds_.d_l[2 * k];
      if (block.exact) {
        slopes[0] = (probes[1] - probes[0]) / (2 * block_nodes::probe_step);
        slopes[1] = 0;
        continue;
      }
      const std::array<double, 2> edges = block.log_edge_densities();
      for (const int side : {0, 1})
        slopes[side] =
            edges[side] > -inf ? (2 * side - 1) * std::exp(edges[side] + probes[side]) : 0;
    }
    bounds_.pull_back(gradient);
  }

  hidden_runs runs_;
  run_filter filter_;
  gumbel_levels bounds_;
  double narrowing_ = 0;  // what undoes the widening of narrow blocks
  std::vector<double> probes_;
};

}  // namespace gevchain::detail
