// The quadrature nodes and weights of the forward filter, for one block or for many whose bounds
// differ.
//
// A mesh is a composite Gauss-Legendre rule: a row of panels, each with the same number of nodes.
// The blocks' bounds are its breakpoints, and a panel ends at one where it can. Where bounds crowd,
// as they do under a trend, several fall within one panel and are said to cut it. The polynomial
// through that panel's nodes is then integrated up to the cut, which is an interpolatory rule. So
// only the weights move with a bound, while the nodes and the densities between them stay.
//
// Two kinds of interval need fewer nodes. A narrow one gets a 7-point rule, and the whole line gets
// equal steps.
//
// Each weight includes the margin's density. Times exp(log_unit()), it is the probability that its
// node stands for.
#pragma once

#include <gevchain/chain/detail/quadrature/plan.hpp>
#include <gevchain/detail/gauss_legendre.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// The nodes from `first` up to `end`, which are those that a block's interval takes in.
struct node_window {
  int first = 0;
  int end = 0;
  bool is_cut = false;  // If a bound lies within a panel, some weights are negative.
};

/// A quadrature rule for the margin, which can be restricted to any interval.
class mesh {
 public:
  /// The number of nodes in a panel.
  static constexpr int panel_size = 15;
  /// A whole panel's rule is exact for polynomials below this degree.
  static constexpr int whole_degree = 2 * panel_size;
  /// A cut halves that degree.
  static constexpr int cut_degree = panel_size;

  /// The nodes. They are not const, since a copula may store their normal scores in the list.
  node_list& nodes() { return nodes_; }

  /// The log of the probability that a weight of 1 stands for.
  double log_unit() const { return log_unit_; }

  /// Takes the storage for that many nodes, so that laying them need not allocate.
  void reserve(int size) {
    nodes_.reserve(size);
    weights_.resize(std::max(weights_.size(), to_size(padded(size))));
    edges_.reserve(size / panel_size + 2);
  }

  /// Lays nodes from the first to the last of some sorted positions. Returns false if the plan does
  /// not allow as many as are needed.
  bool lay(const mesh_plan& plan, std::span<const double> breakpoints) {
    lay_edges(plan, breakpoints);
    const double from = breakpoints.front();
    const double to = breakpoints.back();
    const bool is_one_interval = breakpoints.size() == 2;

    // With no bound at all the integrand vanishes at both ends, which suits equal steps.
    if (is_one_interval && from == plan.lower && to == plan.upper) {
      const double steps = plan.trapezoidal_steps(to - from);
      // They are used unless the panels would save more than one panel's worth of nodes.
      if (steps <= std::min(plan.max_nodes, panel_size * (panels() + 1))) {
        lay_equal_steps(plan, from, to, static_cast<int>(steps));
        return true;
      }
    }
    const bool panels_reach_end = edges_.back() >= to;
    if (!panels_reach_end) return false;
    if (is_one_interval && suits_short_rule(plan, from, to)) {
      lay_panels<short_rule_size>(plan);
    } else {
      lay_panels<panel_size>(plan);
    }
    return true;
  }

  /// Lays the single node of an exact block, which needs no weight.
  void lay_point(double l) {
    const std::array point{l};
    if (!nodes_.holds(point)) nodes_.assign(point);
  }

  /// Sets `weights` to the rule for an interval, whose ends must be among the breakpoints. Only the
  /// nodes of the panels that it touches have a weight, and it returns those.
  node_window weigh(const lower_and_upper& ends, signed_vector<double>& weights) const {
    const auto inner = std::span(edges_).subspan(1, edges_.size() - 2);
    const auto first_panel =
        static_cast<int>(std::upper_bound(inner.begin(), inner.end(), ends.lower) - inner.begin());
    const auto last_panel =
        static_cast<int>(std::lower_bound(inner.begin(), inner.end(), ends.upper) - inner.begin());
    // A mesh of one panel may have any number of nodes.
    const int end = last_panel == panels() - 1 ? nodes_.size : panel_size * (last_panel + 1);
    const int first = panel_size * first_panel;
    weights.assign(padded(end), 0);
    std::copy(weights_.data() + first, weights_.data() + end, weights.data() + first);

    const bool lower_cuts = lies_within(first_panel, ends.lower);
    const bool upper_cuts = lies_within(last_panel, ends.upper);
    if (lower_cuts) remove_below(first_panel, ends.lower, weights);
    if (upper_cuts) remove_above(last_panel, ends.upper, weights);
    return {.first = first, .end = end, .is_cut = lower_cuts || upper_cuts};
  }

 private:
  /// An interval that is much narrower than a panel gets only this many nodes.
  static constexpr int short_rule_size = 7;

  using breakpoint_iterator = std::span<const double>::iterator;

  int panels() const { return static_cast<int>(edges_.size()) - 1; }

  /// Whether the short rule meets the tolerance over an interval, which is then a single panel.
  static bool suits_short_rule(const mesh_plan& plan, double from, double to) {
    constexpr int degree = 2 * short_rule_size;
    return to - from <= plan.widest_panel(degree, from) && plan.resolves_margin(degree, from, to);
  }

  /// Divides the range into at least one panel. It stops short if the panels become too many.
  void lay_edges(const mesh_plan& plan, std::span<const double> breakpoints) {
    const int max_panels = plan.max_nodes / panel_size;
    edges_.assign(1, breakpoints.front());
    do {
      edges_.push_back(panel_end(plan, breakpoints, edges_.back()));
    } while (edges_.back() < breakpoints.back() && panels() < max_panels);
  }

  /// The far end of the panel that begins at `start`. A panel that will be cut must be narrower
  /// than a whole one. It takes in as many breakpoints as that width allows, and ends at the last
  /// of them.
  static double panel_end(const mesh_plan& plan, std::span<const double> breakpoints,
                          double start) {
    const auto next = std::upper_bound(breakpoints.begin(), breakpoints.end() - 1, start);
    const double widest = plan.widest_panel(cut_degree, start);
    const auto may_be_cut = [&](double end) {
      return end - start <= widest && plan.resolves_margin(cut_degree, start, end);
    };
    const auto too_far = std::partition_point(next, breakpoints.end(), may_be_cut);
    if (too_far != next) return *std::prev(too_far);
    return whole_panel_end(plan, start, next);
  }

  /// The far end of a panel that is never cut, since it ends by the next breakpoint.
  static double whole_panel_end(const mesh_plan& plan, double start, breakpoint_iterator next) {
    // Beside a bound far in a tail, an interval has all its probability where the margin is steep.
    // Only the denser end of a panel counts there, which lets the fall be as great as the degree.
    const auto is_too_steep = [&](double end) {
      const double rise = plan.log_density(end) - plan.log_density(start);
      const bool is_steep = std::abs(rise) > whole_degree;
      if (!is_steep) return false;
      const bool denser_end_is_bound = rise > 0 ? end == *next : start == *std::prev(next);
      return denser_end_is_bound;
    };
    constexpr int max_halvings = std::numeric_limits<double>::digits;
    double end = std::min(*next, start + plan.widest_panel(whole_degree, start));
    for (int k = 0; k < max_halvings && is_too_steep(end); ++k) end = (start + end) / 2;
    return end;
  }

  /// Lays the midpoints of equal steps, which count as one panel. For an integrand that vanishes at
  /// both ends, that is the trapezoidal rule.
  void lay_equal_steps(const mesh_plan& plan, double from, double to, int steps) {
    reserve(steps);
    edges_.assign({from, to});
    for (int j = 0; j < steps; ++j) set_node(j, 0, (j + 0.5) / steps, 1.0 / steps);
    complete_nodes(plan, steps);
  }

  /// Lays a Gauss-Legendre rule in each panel.
  template <unsigned Nodes>
  void lay_panels(const mesh_plan& plan) {
    reserve(panel_size * panels());
    int count = 0;
    for (int panel = 0; panel < panels(); ++panel) {
      for_each_gauss_node<Nodes>(1, [&](double u, double weight) {
        set_node(count, panel, u, weight);
        ++count;
      });
    }
    complete_nodes(plan, count);
  }

  /// Makes node j from a node u and a weight of a rule on (0, 1), by stretching that over a panel.
  void set_node(int j, int panel, double u, double weight) {
    constexpr double least_width = 1e-100;  // The edges may have rounded together.
    const double width = edges_[panel + 1] - edges_[panel];
    positions()[j] = edges_[panel] + u * width;
    weights_[j] = weight * std::max(width, least_width);
  }

  /// The nodes' positions. They are kept in the list's room for normal scores, because on a plan of
  /// scores that is what they are. On any other plan they are needed only while the mesh is laid.
  signed_vector<double>& positions() { return nodes_.scores; }

  /// Makes the list of nodes from the first `count` positions, and finishes their weights.
  void complete_nodes(const mesh_plan& plan, int count) {
    for (int j = 0; j < count; ++j) nodes_.l[j] = plan.gumbel_at(positions()[j]);
    nodes_.complete(count);
    nodes_.has_scores = plan.on_scores;
    std::fill(positions().begin() + count, positions().begin() + padded(count), 0.0);
    std::fill(weights_.begin() + count, weights_.begin() + padded(count), 0.0);
    multiply_weights_by_margin(plan);
  }

  /// The margin's greatest density on the mesh is the unit of the weights, so that a mesh far in a
  /// tail does not underflow. On either scale the mode is at 0.
  void multiply_weights_by_margin(const mesh_plan& plan) {
    const double log_peak = plan.log_density(std::clamp(0.0, edges_.front(), edges_.back()));
    log_unit_ = log_peak + (plan.on_scores ? normal_log_pdf(0.0) : 0);
    const double* const position = positions().data();
    const int end = padded(nodes_.size);
    on_single_registers([&, position, log_peak, end]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < end; i += pack::size) {
        const pack z = pack::load(position + i);
        const pack log_density = plan.on_scores ? -0.5 * z * z : -z - pack::load(&nodes_.x[i]);
        const pack weight = pack::load(&weights_[i]) * exp(log_density - log_peak);
        weight.store(&weights_[i]);
      }
    });
  }

  /// Whether the position z lies strictly between a panel's edges.
  bool lies_within(int panel, double z) const { return z > edges_[panel] && z < edges_[panel + 1]; }

  /// The share of each of a panel's weights that belongs below the position z.
  signed_array<double, panel_size> shares_below_cut(int panel, double z) const {
    return {shares_below<panel_size>((z - edges_[panel]) / (edges_[panel + 1] - edges_[panel]))};
  }

  /// Takes out of a panel's weights what belongs below the position z.
  void remove_below(int panel, double z, signed_vector<double>& weights) const {
    const auto below = shares_below_cut(panel, z);
    const int first = panel_size * panel;
    for (int j = 0; j < panel_size; ++j) weights[first + j] -= weights_[first + j] * below[j];
  }

  /// Takes out of a panel's weights what belongs above the position z.
  void remove_above(int panel, double z, signed_vector<double>& weights) const {
    const auto below = shares_below_cut(panel, z);
    const int first = panel_size * panel;
    for (int j = 0; j < panel_size; ++j) weights[first + j] -= weights_[first + j] * (1 - below[j]);
  }

  node_list nodes_;
  signed_vector<double> edges_;  // Panel k lies between the positions edges_[k] and edges_[k + 1].
  signed_vector<double> weights_;  // These are the nodes' weights before any panel is cut.
  double log_unit_ = 0;
};

}  // namespace gevchain::detail
