// Quadrature nodes for one block, or for many whose bounds differ.
//
// A mesh is a row of Gauss-Legendre panels. A panel ends at a bound where it can. Where bounds
// crowd, as under a trend, they cut narrower panels, and the polynomial through a panel's nodes is
// integrated up to the cut. So only the weights move with a bound, and the nodes stay.
#pragma once

#include <gevchain/chain/detail/quadrature/plan.hpp>
#include <gevchain/detail/gauss_legendre.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// The nodes from `first` up to `end` that a block's interval takes in.
struct node_window {
  int first = 0;
  int end = 0;
  bool is_cut = false;  // whether a bound lies within a panel, so that some weights are negative
};

class mesh {
 public:
  static constexpr int panel_size = 15;

  node_list nodes;
  double log_unit = 0;  // of the weights

  /// Takes the storage for that many nodes, so that laying them need not allocate.
  void reserve(int size) {
    nodes.reserve(size);
    weights_.resize(std::max(weights_.size(), to_size(padded(size))));
    edges_.reserve(size / panel_size + 2);
  }

  /// Lays nodes between the first and the last of some sorted places, of which those between are
  /// bounds. Returns false if they would be too many.
  bool lay(const mesh_plan& plan, std::span<const double> places) {
    const double from = places.front();
    const double to = places.back();
    edges_.assign(1, from);
    const int most = plan.max_nodes / panel_size;
    while (edges_.size() == 1 || (edges_.back() < to && std::ssize(edges_) <= most))
      edges_.push_back(next_edge(plan, places));
    const auto panels = static_cast<int>(edges_.size()) - 1;

    // With no bound at all the integrand vanishes at both ends, which suits equal steps.
    const bool is_whole = places.size() == 2 && from == plan.lower && to == plan.upper;
    const double steps =
        std::ceil((to - from) * plan.digits /
                  (2 * std::numbers::pi * std::min(plan.low_strip, plan.high_strip)));
    const bool is_even = is_whole && steps <= std::min(plan.max_nodes, panel_size * (panels + 1));
    if (!is_even && !(edges_.back() >= to)) return false;
    reserve(is_even ? static_cast<int>(steps) : panel_size * panels);
    int count = 0;
    const auto add = [&](double a, double b, double u, double weight) {
      nodes.scores[count] = a + u * (b - a);
      weights_[count++] = weight * std::max(b - a, 1e-100);  // the ends may have rounded together
    };
    if (is_even) {
      edges_.assign({from, to});
      while (count < steps) add(from, to, (count + 0.5) / steps, 1 / steps);
    } else if (places.size() == 2 && to - from <= plan.width(14, from) &&
               plan.is_gentle(14, from, to)) {
      for_each_gauss_node<7>(1, [&](double u, double weight) { add(from, to, u, weight); });
    } else {
      for (int k = 0; k < panels; ++k) {
        for_each_gauss_node<panel_size>(
            1, [&](double u, double weight) { add(edges_[k], edges_[k + 1], u, weight); });
      }
    }
    weigh_by_margin(plan, count);
    return true;
  }

  /// Lays one node, which needs no weight.
  node_list& lay_point(double l) {
    if (!nodes.holds({&l, 1})) nodes.assign({&l, 1});
    return nodes;
  }

  /// Sets the margin's probability of each node between two places, and 0 for the others.
  node_window weigh(const std::array<double, 2>& ends, signed_vector<double>& weights) const {
    // The panels that hold each end.
    const auto inner = std::span(edges_).subspan(1, edges_.size() - 2);
    const auto low = std::upper_bound(inner.begin(), inner.end(), ends[0]) - inner.begin();
    const auto high = std::lower_bound(inner.begin(), inner.end(), ends[1]) - inner.begin();
    node_window window{
        static_cast<int>(panel_size * low),
        high == std::ssize(inner) ? nodes.size : static_cast<int>(panel_size * (high + 1))};
    weights.assign(padded(window.end), 0);
    std::copy(&weights_[window.first], weights_.data() + window.end, &weights[window.first]);
    for (const unsigned side : {0U, 1U}) {
      const auto k = side == 0 ? low : high;
      if (!(ends[side] > edges_[k] && ends[side] < edges_[k + 1])) continue;
      window.is_cut = true;
      const signed_array<double, panel_size> below{
          shares_below<panel_size>((ends[side] - edges_[k]) / (edges_[k + 1] - edges_[k]))};
      for (auto j = panel_size * k; j < panel_size * (k + 1); ++j)
        weights[j] -= weights_[j] * (side == 0 ? below[j % panel_size] : 1 - below[j % panel_size]);
    }
    return window;
  }

 private:
  /// The far end of the panel that starts at the latest edge.
  double next_edge(const mesh_plan& plan, std::span<const double> places) const {
    const double edge = edges_.back();
    const auto next = std::upper_bound(places.begin(), places.end() - 1, edge);
    // A cut halves the degree of a panel's rule.
    const auto beyond = std::partition_point(
        next, places.end(), [&, widest = plan.width(panel_size, edge)](double bound) {
          return bound - edge <= widest && plan.is_gentle(panel_size, edge, bound);
        });
    if (beyond != next) return *(beyond - 1);
    double end = std::min(*next, edge + plan.width(2 * panel_size, edge));
    // Beside a bound far in a tail, an interval has all its probability where the margin is steep.
    // Only the denser end of a panel counts there, which lets the fall be as great as the degree.
    const auto is_steep = [&] {
      const double rise = plan.log_density(end) - plan.log_density(edge);
      return std::abs(rise) > 2 * panel_size && (rise > 0 ? end == *next : edge == *(next - 1));
    };
    for (int k = 0; k < std::numeric_limits<double>::digits && is_steep(); ++k)
      end = (edge + end) / 2;
    return end;
  }

  /// Completes the nodes, whose places are in `nodes.scores`.
  void weigh_by_margin(const mesh_plan& plan, int count) {
    for (int j = 0; j < count; ++j) nodes.l[j] = plan.gumbel_at(nodes.scores[j]);
    nodes.complete(count);
    nodes.has_scores = plan.on_scores;
    for (auto* v : {&weights_, &nodes.scores})
      std::fill(v->begin() + count, v->begin() + padded(count), 0.0);
    // The greatest density is the unit, so that a mesh far in a tail does not underflow.
    const double peak = plan.log_density(std::clamp(0.0, edges_.front(), edges_.back()));
    log_unit = peak + (plan.on_scores ? normal_log_pdf(0.0) : 0);
    on_single_registers([&, peak, end = padded(count)]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < end; i += pack::size) {
        const pack place = pack::load(&nodes.scores[i]);
        const pack log_density =
            plan.on_scores ? -0.5 * place * place : -place - pack::load(&nodes.x[i]);
        (pack::load(&weights_[i]) * exp(log_density - peak)).store(&weights_[i]);
      }
    });
  }

  signed_vector<double> edges_;
  signed_vector<double> weights_;
};

}  // namespace gevchain::detail
