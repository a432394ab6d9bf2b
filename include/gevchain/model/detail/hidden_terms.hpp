// What censored blocks and exact gaps add to a model's log-likelihood, with its derivatives.
#pragma once

#include <gevchain/chain/detail/quadrature/run_pass.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/gumbel_levels.hpp>

namespace gevchain::detail {

/// A filter with all the room that a search needs. A copy takes its own, and none of the contents.
class search_filter : public chain_filter {
 public:
  static constexpr int nodes = 2000;  // a matrix then reserves 32 MB

  explicit search_filter(std::size_t blocks) : blocks_(blocks) {
    if (blocks > 0) reserve(blocks, nodes);
  }
  search_filter(const search_filter& other) : search_filter(other.blocks_) {}
  search_filter(search_filter&&) = default;
  search_filter& operator=(const search_filter& other) { return *this = search_filter(other); }
  search_filter& operator=(search_filter&&) = default;
  ~search_filter() = default;

 private:
  std::size_t blocks_;
};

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
        probes_(2 * runs_.times.size()),
        edges_(runs_.times.size()) {
    std::vector<std::size_t> times;
    std::vector<double> bounds;  // the lower and the upper of each block in turn
    for (const std::size_t t : runs_.times) {
      const censored_block block = widened(spec_of(model).series[t], form_of(model).unit);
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
      const double chance = block.log_chance();
      total += chance;
      if (gradient != nullptr && !block.exact) edges_[k] = block.log_edge_densities(chance);
    }
    if (!is_finite(total) || !runs_.are_possible()) return -inf;

    const bool joined = effective_order(d) > 0;
    if (joined || d_parameter != nullptr) {
      mesh_plan plan(d, path_range::of(runs_), tolerance_);
      // A coarser mesh serves the same dependence with fewer nodes.
      plan.max_nodes =
          static_cast<int>(search_filter::nodes * plan.digits / -std::log(full_tolerance));
      if (!filter_.prepare(plan, runs_.blocks)) return -inf;
    }
    double ratio = 0;
    if (gradient != nullptr) {
      std::fill(probes_.begin(), probes_.end(), 0.0);
      if (joined) ratio = probe(d);
      if (!is_finite(ratio)) return -inf;
      add_slopes(gradient);
    } else if (joined) {
      ratio = log_ratio(d);
    }
    if (d_parameter != nullptr) {
      // The nodes stay where they are, so that the differences see no change of grid.
      const auto moved = [&](double by) { return log_ratio(d.with(0, d.value() + by)); };
      *d_parameter += slope_by_differences(moved, joined ? ratio : moved(0), step);
    }
    return is_finite(ratio) ? total + ratio : -inf;
  }

 private:
  static constexpr double step = 1e-5;  // of central differences, whose error is then about 1e-10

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
    for (std::size_t r = 0; r < runs_.count() && is_finite(total); ++r)
      total += pass_run(filter_, d, runs_[r], false, [](std::size_t /*k*/, double /*total*/) {});
    return total;
  }

  /// Where a block's derivatives are read: at its bounds, or on either side of its value. A bound
  /// with no density has no probe, and is NaN here.
  std::array<double, 2> probes_of(std::size_t k) const {
    const gumbel_block& block = runs_.blocks[k];
    if (block.exact) return {block.lower - step, block.lower + step};
    return {edges_[k][0] > -inf ? block.lower : not_a_number,
            edges_[k][1] > -inf ? block.upper : not_a_number};
  }

  /// The same, and sets how much more it would be if a block were known to lie at a probe. That is
  /// the product of what reaches the probe from either end of its run.
  double probe(const any_dependence& d) {
    double total = 0;
    for (std::size_t r = 0; r < runs_.count() && is_finite(total); ++r) {
      const std::size_t first = runs_.starts[r];
      double* const probes = &probes_[2 * first];
      double* const returning = &bounds_.d_l[2 * first];  // borrowed as scratch space
      const auto into = [&](double* values) {
        return [&, values](std::size_t k, double so_far) {
          const std::array<double, 2> places = probes_of(first + k);
          for (const unsigned side : {0U, 1U}) {
            values[2 * k + side] =
                is_nan(places[side])
                    ? -inf
                    : so_far + std::log(std::max(filter_.ratio_at(d, places[side]), 0.0));
          }
        };
      };
      const double ratio = pass_run(filter_, d, runs_[r], false, into(probes));
      if (!is_finite(ratio + pass_run(filter_, d, runs_[r], true, into(returning)))) return -inf;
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
        slopes[0] = (probes[1] - probes[0]) / (2 * step);
        slopes[1] = 0;
        continue;
      }
      const std::array<double, 2>& edges = edges_[k];
      for (const unsigned side : {0U, 1U})
        slopes[side] =
            edges[side] > -inf ? (side == 0 ? -1 : 1) * std::exp(edges[side] + probes[side]) : 0;
    }
    bounds_.pull_back(gradient);
  }

  hidden_runs runs_;
  double tolerance_;
  search_filter filter_;
  gumbel_levels bounds_;
  double narrowing_ = 0;  // what undoes the widening of narrow blocks
  std::vector<double> probes_;
  std::vector<std::array<double, 2>> edges_;  // each block's `log_edge_densities`
};

}  // namespace gevchain::detail
