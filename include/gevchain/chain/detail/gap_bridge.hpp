// The density of a first-order chain across missing blocks.
#pragma once

#include <gevchain/chain/detail/grid.hpp>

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
  static constexpr Eigen::Index max_size = 2000;

  explicit gap_bridge(const std::vector<gap>& gaps) {
    for (const gap& g : gaps) longest_ = std::max(longest_, g.missing());
    if (longest_ > 0) vectors_.resize(max_size, 4);
    if (longest_ > 1) densities_.resize(max_size * max_size);
  }
  gap_bridge(const gap_bridge& other)
      : longest_(other.longest_),
        vectors_(other.vectors_.rows(), 4),
        densities_(other.densities_.size()) {}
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
    size_ = static_cast<Eigen::Index>(plan.size());
    for (Eigen::Index j = 0; j < size_; ++j) {
      nodes()[j] = plan.node(j);
      weights()[j] = plan.weight(plan.node(j));
      for (Eigen::Index i = 0; longest_ > 1 && i <= j; ++i) {
        densities_[j * size_ + i] = densities_[i * size_ + j] =
            copula_density(d, nodes()[i], nodes()[j]);
      }
    }
    return true;
  }

  /// The log of the density at the far end, given the near one, over its marginal density.
  template <class D>
  double log_ratio(const D& d, const gap& g) {
    auto masses = vectors_.col(2).head(size_);
    auto next = vectors_.col(3).head(size_);
    for (Eigen::Index j = 0; j < size_; ++j)
      masses[j] = weights()[j] * copula_density(d, g.l_before, nodes()[j]);
    for (std::size_t k = 1; k < g.missing(); ++k) {
      for (Eigen::Index j = 0; j < size_; ++j)
        next[j] = densities_.segment(j * size_, size_).dot(masses);
      masses = next.cwiseProduct(weights().head(size_));
    }
    double sum = 0;
    for (Eigen::Index j = 0; j < size_; ++j)
      sum += masses[j] * copula_density(d, nodes()[j], g.l_after);
    // Terms that underflowed on the way cannot have mattered to a sum of this size.
    return sum > 1e-200 && sum < inf ? std::log(sum) : slow_log_ratio(d, g);
  }

 private:
  /// The same on the log scale throughout, for a gap whose ends are all but impossible together.
  template <class D>
  double slow_log_ratio(const D& d, const gap& g) {
    auto log_masses = vectors_.col(2).head(size_);
    auto next = vectors_.col(3).head(size_);
    const auto step = [&](double from, double to) {
      return step_log_ratio(d, after(from), to, from - to);
    };
    const auto arriving_at = [&](double l) {
      double total = -inf;
      for (Eigen::Index i = 0; i < size_; ++i) {
        const double term = log_masses[i] + std::log(weights()[i]) + step(nodes()[i], l);
        if (term > -inf) total = std::max(total, term) + math::softplus(-std::abs(total - term));
      }
      return total;
    };
    for (Eigen::Index j = 0; j < size_; ++j) log_masses[j] = step(g.l_before, nodes()[j]);
    for (std::size_t k = 1; k < g.missing(); ++k) {
      for (Eigen::Index j = 0; j < size_; ++j) next[j] = arriving_at(nodes()[j]);
      log_masses = next;
    }
    return arriving_at(g.l_after);
  }

  Eigen::MatrixXd::ColXpr nodes() { return vectors_.col(0); }
  Eigen::MatrixXd::ColXpr weights() { return vectors_.col(1); }

  std::size_t longest_ = 0;
  Eigen::Index size_ = 0;
  Eigen::MatrixXd vectors_;
  Eigen::VectorXd densities_;
};

}  // namespace gevchain::detail
