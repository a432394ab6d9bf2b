// The density of a first-order chain across missing blocks.
#pragma once

#include <gevchain/chain/detail/densities.hpp>
#include <gevchain/chain/detail/grid.hpp>
#include <gevchain/simd/dot.hpp>

#include <Eigen/Core>

namespace gevchain::detail {

/// Missing blocks between two observed ones.
struct gap {
  std::size_t before;
  std::size_t after;
  double l_before = 0;
  double l_after = 0;

  std::size_t missing() const { return after - before - 1; }
};

template <class View>
std::vector<gap> find_gaps(const View& y) {
  std::vector<gap> gaps;
  for (std::size_t t = 0, last = y.size(); t < y.size(); ++t) {
    if (is_nan(y[t])) continue;
    if (last + 1 < t) gaps.push_back({last, t});
    last = t;
  }
  return gaps;
}

/// The copula density across a gap. Its storage is reserved once, and touched only as needed.
class gap_bridge {
 public:
  static constexpr int max_size = 2000;

  explicit gap_bridge(const std::vector<gap>& gaps) {
    for (const gap& g : gaps) longest_ = std::max(longest_, g.missing());
    reserve();
  }
  gap_bridge(const gap_bridge& other) : longest_(other.longest_) { reserve(); }
  gap_bridge(gap_bridge&&) = default;
  gap_bridge& operator=(const gap_bridge& other) { return *this = gap_bridge(other); }
  gap_bridge& operator=(gap_bridge&&) = default;
  ~gap_bridge() = default;

  /// Lays a grid for these gaps. Returns false if it would be too large.
  template <class D>
  bool prepare(const D& d, const std::vector<gap>& gaps) {
    double least = inf;
    double greatest = -inf;
    for (const gap& g : gaps) {
      least = std::min({least, g.l_before, g.l_after});
      greatest = std::max({greatest, g.l_before, g.l_after});
    }
    if (!is_interior(least) || !is_interior(greatest)) return false;
    // A path that climbs must come down again within the gap. It is allowed one more step, because
    // a path between unlikely ends goes where it would not from either end alone.
    const grid_plan plan(d, least, greatest, (longest_ + 3) / 2, 25);
    if (!(plan.size() <= max_size)) return false;
    const auto size = static_cast<int>(plan.size());
    for (int j = 0; j < size; ++j) nodes_.l[j] = plan.node(j);
    nodes_.complete(size);
    for (int j = 0; j < padded(size); ++j)
      weights_[j] = j < size ? plan.step * nodes_.x[j] * std::exp(-nodes_.x[j]) : 0;
    if (longest_ == 1) return true;
    const density_request request{nodes_, nodes_, densities_.data(), true};
    copula_densities(first_copula(d), request);
    for (int j = 0; j < size; ++j) {
      for (int i = request.rows_of(j); i < padded(size); ++i)
        request.column(j)[i] = i < size ? request.column(i)[j] : 0;
    }
    return true;
  }

  /// The log of the density at the far end, given the near one, over its marginal density.
  template <class D>
  double log_ratio(const D& d, const gap& g) {
    ends_.l[0] = g.l_before;
    ends_.l[1] = g.l_after;
    ends_.complete(2);
    const density_request request{nodes_, ends_, to_ends_.data()};
    copula_densities(first_copula(d), request);
    const int rows = padded(nodes_.size);
    double* const arriving = request.column(0);
    for (std::size_t k = 1;; ++k) {
      for (int j = 0; j < rows; ++j) masses_[j] = weights_[j] * arriving[j];
      if (k == g.missing()) break;
      dot_columns(densities_.data(), masses_.data(), rows, nodes_.size, arriving);
    }
    double sum = 0;
    dot_columns(request.column(1), masses_.data(), rows, 1, &sum);
    // Terms that underflowed on the way cannot have mattered to a sum of this size.
    return sum > 1e-150 && sum < inf ? std::log(sum) : slow_log_ratio(d, g);
  }

 private:
  void reserve() {
    if (longest_ == 0) return;
    nodes_ = node_list(max_size);
    ends_ = node_list(2);
    weights_.resize(padded(max_size));
    masses_.resize(padded(max_size));
    to_ends_.resize(2 * weights_.size());
    if (longest_ > 1) densities_.resize(Eigen::Index{max_size} * padded(max_size));
  }

  /// The same on the log scale throughout, for a gap whose ends are all but impossible together.
  template <class D>
  double slow_log_ratio(const D& d, const gap& g) {
    std::vector<double>& log_ratios = masses_;
    const auto step = [&](double from, double to) {
      return step_log_ratio(d, after(from), to, from - to);
    };
    const auto arriving_at = [&](double l) {
      double total = -inf;
      for (int i = 0; i < nodes_.size; ++i) {
        const double term = log_ratios[i] + std::log(weights_[i]) + step(nodes_.l[i], l);
        if (term > -inf) total = std::max(total, term) + math::softplus(-std::abs(total - term));
      }
      return total;
    };
    for (int j = 0; j < nodes_.size; ++j) log_ratios[j] = step(g.l_before, nodes_.l[j]);
    for (std::size_t k = 1; k < g.missing(); ++k) {
      for (int j = 0; j < nodes_.size; ++j) to_ends_[j] = arriving_at(nodes_.l[j]);
      std::copy_n(to_ends_.begin(), nodes_.size, log_ratios.begin());
    }
    return arriving_at(g.l_after);
  }

  std::size_t longest_ = 0;
  node_list nodes_;
  node_list ends_;
  std::vector<double> weights_;
  std::vector<double> masses_;
  std::vector<double> to_ends_;  // the densities between the nodes and both ends
  Eigen::VectorXd densities_;    // between nodes; unlike a std::vector, it is not cleared
};

}  // namespace gevchain::detail
