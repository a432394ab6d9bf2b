// What censored blocks and exact gaps add to a model's log-likelihood, with its derivatives.
// `working_likelihood` adds this to the likelihood of the exact blocks.
//
// The value is each hidden block's log probability under its margin, plus each run's log ratio from
// the forward filter. The margins' parameters enter only through the blocks' bounds on the Gumbel
// scale. By Leibniz's rule, moving a bound gains or loses the integrand's value there. That value
// is the product of what reaches the bound from either end of the run, so one pass in each
// direction gives the derivatives in all the bounds. This is the forward-backward algorithm.
//
// A probe is a point at which the integrand is read. A hidden block has one at each bound. An exact
// block has one on either side of its value, for a central difference.
#pragma once

#include <gevchain/chain/detail/quadrature/run_pass.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/gumbel_levels.hpp>

namespace gevchain::detail {

/// A filter that takes all its storage at once, because a search must not allocate. A copy takes
/// storage of its own, and none of the contents.
class preallocated_filter : public forward_filter {
 public:
  /// With so many nodes, a matrix of densities reserves 32 MB.
  static constexpr int max_nodes = 2000;

  explicit preallocated_filter(std::size_t blocks) : blocks_(blocks) {
    if (blocks > 0) reserve(blocks, max_nodes);
  }
  preallocated_filter(const preallocated_filter& other) : preallocated_filter(other.blocks_) {}
  preallocated_filter(preallocated_filter&&) = default;
  preallocated_filter& operator=(const preallocated_filter& other) {
    *this = preallocated_filter(other);
    return *this;
  }
  preallocated_filter& operator=(preallocated_filter&&) = default;
  ~preallocated_filter() = default;

 private:
  std::size_t blocks_;  // It has storage for this many blocks.
};

/// Evaluates the hidden blocks' terms at any working coordinates, without allocating.
class hidden_terms {
 public:
  /// Whether a model has any such terms, when its chain has this order.
  static bool are_in(const gev_model& model, int order) {
    return model.censored() > 0 ||
           (order > 0 && model.options().gaps == gap_rule::exact && model.missing() > 0);
  }

  hidden_terms(const gev_model& model, int order, double tolerance)
      : runs_(spec_of(model).series, order > 0 ? model.options().gaps : gap_rule::restart, 0,
              to_size(model.size())),
        tolerance_(tolerance),
        filter_(order > 0 ? runs_.times.size() : 0),
        log_densities_(runs_.times.size()),
        probe_log_ratios_(runs_.times.size()),
        backward_log_ratios_(runs_.times.size()) {
    std::vector<std::size_t> times;
    std::vector<double> bounds;
    for (std::size_t k = 0; k < runs_.times.size(); ++k) {
      const std::size_t t = runs_.times[k];
      const censored_block block = widen_if_narrow(spec_of(model).series[t], form_of(model).unit);
      times.insert(times.end(), {t, t});
      bounds.insert(bounds.end(), {block.lower(), block.upper()});
      runs_.blocks[k].exact = block.is_exact();
    }
    bounds_ = gumbel_levels(model, times, std::move(bounds));
  }

  /// Returns the sum of the terms at w, or minus infinity. Unless they are null, it adds the
  /// derivatives in the margins' coordinates to `gradient`, and that in the dependence's parameter
  /// to `d_parameter`.
  double evaluate(const double* w, const any_dependence& d, double* gradient, double* d_parameter) {
    if (runs_.count() == 0) return 0;
    if (!bounds_.place(w)) return -inf;
    const bool wants_gradient = gradient != nullptr;
    const double marginal = evaluate_margins(wants_gradient);
    if (!is_finite(marginal) || !runs_.are_possible()) return -inf;

    const bool is_dependent = effective_order(d) > 0;
    if (is_dependent || d_parameter != nullptr) {
      const bool is_prepared = filter_.prepare(plan_for(d), runs_.blocks);
      if (!is_prepared) return -inf;
    }
    double log_ratio = 0;
    if (wants_gradient) {
      log_ratio = evaluate_runs_and_probes(d);
      if (!is_finite(log_ratio)) return -inf;
      add_slopes(gradient);
    } else if (is_dependent) {
      log_ratio = evaluate_runs(d);
    }
    if (d_parameter != nullptr) *d_parameter += parameter_slope(d, log_ratio);
    return is_finite(log_ratio) ? marginal + log_ratio : -inf;
  }

 private:
  /// This is the step of central differences, whose error is then about 1e-10.
  static constexpr double step = 1e-5;

  // These say where the two bounds of block k are in `bounds_`.
  static std::size_t lower_index(std::size_t k) { return 2 * k; }
  static std::size_t upper_index(std::size_t k) { return 2 * k + 1; }

  /// The slopes at the two bounds of a very narrow interval would cancel to noise. Its probability
  /// is in proportion to its width, so this returns a somewhat wider one to take its place, and
  /// adds the log of the ratio of their widths to `widening_correction_`.
  censored_block widen_if_narrow(const censored_block& block, double unit) {
    const double least_width = 2e-5 * unit;
    const double width = block.upper() - block.lower();
    if (!block.is_censored() || width >= least_width) return block;
    const double extra = least_width - width;
    const auto wider =
        censored_block::between(block.lower() - extra / 2, block.upper() + extra / 2);
    widening_correction_ += std::log(width / (wider.upper() - wider.lower()));
    return wider;
  }

  /// Moves the blocks to their latest bounds, and returns their log probability as if they were
  /// independent. For a gradient it also sets `log_densities_`.
  double evaluate_margins(bool wants_gradient) {
    double total = widening_correction_;
    for (std::size_t k = 0; k < runs_.blocks.size(); ++k) {
      gumbel_block& block = runs_.blocks[k];
      block.lower = bounds_.l[lower_index(k)];
      block.upper = bounds_.l[upper_index(k)];
      block.width = block.upper - block.lower;
      const double log_p = block.log_probability();
      total += log_p;
      if (wants_gradient && !block.exact) log_densities_[k] = block.log_densities_at_bounds(log_p);
    }
    return total;
  }

  /// A coarser mesh serves the same dependence with fewer nodes, so its limit is lower too.
  mesh_plan plan_for(const any_dependence& d) const {
    mesh_plan plan(d, path_range::of(runs_), tolerance_);
    const double full_accuracy = -std::log(full_tolerance);
    plan.max_nodes =
        static_cast<int>(preallocated_filter::max_nodes * plan.log_accuracy / full_accuracy);
    return plan;
  }

  /// Returns what the dependence adds, which is the sum of the runs' log ratios.
  double evaluate_runs(const any_dependence& d) {
    if (!d.is_valid()) return -inf;
    double total = 0;
    for (std::size_t r = 0; r < runs_.count(); ++r) {
      total += filter_run(filter_, d, runs_[r], run_direction::forwards);
      if (!is_finite(total)) break;
    }
    return total;
  }

  /// Returns the derivative of `evaluate_runs` in the dependence's parameter. The nodes stay where
  /// they are, so that the differences see no change of grid. For the same reason the value at
  /// independence is computed on that grid too, and not taken as 0.
  double parameter_slope(const any_dependence& d, double log_ratio) {
    const auto moved = [&](double by) { return evaluate_runs(d.with(0, d.value() + by)); };
    const double here = effective_order(d) > 0 ? log_ratio : moved(0);
    return slope_by_differences(moved, here, step);
  }

  /// Returns the same as `evaluate_runs`, and sets `probe_log_ratios_`.
  double evaluate_runs_and_probes(const any_dependence& d) {
    if (effective_order(d) == 0) {
      std::fill(probe_log_ratios_.begin(), probe_log_ratios_.end(), lower_and_upper{0, 0});
      return 0;
    }
    double total = 0;
    for (std::size_t r = 0; r < runs_.count(); ++r) {
      const double forwards = probe_run(d, r, run_direction::forwards, probe_log_ratios_);
      const double backwards = probe_run(d, r, run_direction::backwards, backward_log_ratios_);
      if (!is_finite(forwards) || !is_finite(backwards)) return -inf;
      for (std::size_t k = runs_.starts[r]; k < runs_.starts[r + 1]; ++k) {
        probe_log_ratios_[k].lower += backward_log_ratios_[k].lower - forwards;
        probe_log_ratios_[k].upper += backward_log_ratios_[k].upper - forwards;
      }
      total += forwards;
    }
    return total;
  }

  /// Filters run r in one direction, and returns its log ratio. For each probe it stores in
  /// `results` the log ratio of the blocks so far, followed by an exact block at the probe.
  double probe_run(const any_dependence& d, std::size_t r, run_direction direction,
                   std::vector<lower_and_upper>& results) {
    const auto read_probes = [&](std::size_t index_in_run, double so_far) {
      const auto read = [&](double l) {
        if (is_nan(l)) return -inf;
        // The negative masses of a cut panel can take a ratio below 0.
        return so_far + std::log(std::max(filter_.ratio_at(d, l), 0.0));
      };
      const std::size_t k = runs_.starts[r] + index_in_run;
      const lower_and_upper probes = probes_of(k);
      results[k] = {read(probes.lower), read(probes.upper)};
    };
    return filter_run(filter_, d, runs_[r], direction, read_probes);
  }

  /// The probes of block k on the Gumbel scale. A bound with no density has none, and is NaN here.
  lower_and_upper probes_of(std::size_t k) const {
    const gumbel_block& block = runs_.blocks[k];
    if (block.exact) return {block.lower - step, block.lower + step};
    return {log_densities_[k].lower > -inf ? block.lower : not_a_number,
            log_densities_[k].upper > -inf ? block.upper : not_a_number};
  }

  /// The derivatives of the whole sum in the bounds of block k. An exact block's two bounds move as
  /// one, so the lower takes all of its derivative.
  lower_and_upper slopes_of(std::size_t k) const {
    const lower_and_upper& log_ratio = probe_log_ratios_[k];
    if (runs_.blocks[k].exact) return {(log_ratio.upper - log_ratio.lower) / (2 * step), 0};
    const lower_and_upper& log_density = log_densities_[k];
    return {log_density.lower > -inf ? -std::exp(log_density.lower + log_ratio.lower) : 0,
            log_density.upper > -inf ? std::exp(log_density.upper + log_ratio.upper) : 0};
  }

  /// Takes the derivatives in all the bounds back to the working coordinates.
  void add_slopes(double* gradient) {
    for (std::size_t k = 0; k < runs_.blocks.size(); ++k) {
      const lower_and_upper slopes = slopes_of(k);
      bounds_.d_l[lower_index(k)] = slopes.lower;
      bounds_.d_l[upper_index(k)] = slopes.upper;
    }
    bounds_.pull_back(gradient);
  }

  hidden_runs runs_;  // Their blocks have the bounds of the latest evaluation.
  double tolerance_;  // Each block's quadrature aims at this error.
  preallocated_filter filter_;
  gumbel_levels bounds_;            // It puts each block's two bounds on the Gumbel scale.
  double widening_correction_ = 0;  // This undoes the widening of narrow blocks.

  // These are each hidden block's `log_densities_at_bounds`.
  std::vector<lower_and_upper> log_densities_;
  // These say how much greater a run's log ratio would be if a block were known to lie at a probe.
  // They are the forward pass's results at first, to which the backward pass's are added.
  std::vector<lower_and_upper> probe_log_ratios_;
  std::vector<lower_and_upper> backward_log_ratios_;
};

}  // namespace gevchain::detail
