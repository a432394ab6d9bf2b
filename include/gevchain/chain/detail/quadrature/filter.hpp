// The law of a first-order chain's latest block, given what is known of each block so far. This is
// the engine of censored blocks, exact gaps, forecasts and exceedance chances.
#pragma once

#include <gevchain/chain/detail/quadrature/discrete_law.hpp>
#include <gevchain/chain/detail/quadrature/mesh.hpp>
#include <gevchain/chain/detail/vector/density_matrix.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/simd/dot.hpp>

namespace gevchain::detail {

/// Below this ratio, terms that underflowed on the way to it may have mattered.
inline constexpr double least_ratio = 1e-100;

/// Blocks share one mesh, so that the copula's matrix is filled once, and a step is one product of
/// it with the masses. An exact block or a narrow interval has a mesh of its own.
class chain_filter {
 public:
  /// Of the latest block; it has no nodes at a start. A cut panel leaves some masses negative.
  discrete_law law;
  bool is_cut = false;  // whether a bound of that block cut a panel

  /// A search must not allocate, so it takes at once all the room that its blocks could need.
  void reserve(std::size_t blocks, int nodes) {
    for (mesh& each : meshes_) each.reserve(nodes);
    for (auto* v : {&law.nodes, &law.masses}) v->reserve(to_size(padded(nodes)));
    weights_.reserve(padded(nodes));
    for (auto* matrix : {&shared_matrix_, &own_matrix_}) matrix->reserve(nodes * padded(nodes));
    places_.reserve(2 * blocks);
  }

  const mesh_plan& plan() const { return plan_; }

  /// Lays the mesh that these blocks share. Returns false if it would have too many nodes.
  bool prepare(const mesh_plan& plan, std::span<const gumbel_block> blocks) {
    plan_ = plan;
    filled_at_ = placed_.lower = not_a_number;
    places_.clear();
    for (const gumbel_block& block : blocks) {
      if (block.exact || block == placed_ || is_narrow(block)) continue;
      // The end that most blocks have in common need not be sorted again and again.
      for (const double end : ends_)
        if (end != plan_.lower || places_.empty() || end != places_[0]) places_.push_back(end);
    }
    std::sort(places_.begin(), places_.end());
    places_.erase(std::unique(places_.begin(), places_.end()), places_.end());
    has_shared_ = !places_.empty() && meshes_[shared].lay(plan_, places_);
    return has_shared_ || places_.empty();
  }

  /// Starts from any law of one block.
  void start(const discrete_law& from = {}) {
    law = from;
    meshes_[here_ = 1].nodes.assign(law.nodes);
    first_ = 0;
    is_cut = false;
  }

  /// The ratio that `take` would return for an exact block at l.
  template <class D>
  double ratio_at(const D& d, double l) {
    if (law.nodes.empty()) return 1;
    own_matrix_.fill(d, meshes_[here_].nodes, meshes_[spare()].lay_point(l));
    return dot(own_matrix_.column(0) + first_, law.masses.data(), std::ssize(law.masses));
  }

  /// Moves on to a block, and returns how many times likelier the past makes it than its margin
  /// does. With `alone` it gets a mesh of its own. The result is NaN if that would have too many
  /// nodes. The filter stays where it was unless the result is above `least_ratio`.
  template <class D>
  double take(const D& d, const gumbel_block& block, bool alone = false) {
    if (block.exact) {
      const double ratio = ratio_at(d, block.lower);
      meshes_[spare()].lay_point(block.lower);
      weights_.assign(1, 1);
      settle(spare(), {0, 1}, 1);
      return ratio;
    }
    const int next = is_narrow(block) || alone || !has_shared_ ? spare() : shared;
    mesh& to = meshes_[next];
    if (next != shared && !to.lay(plan_, ends_)) return not_a_number;
    const node_window window = to.weigh(ends_, weights_);
    double arrived = std::reduce(&weights_[window.first], weights_.data() + window.end);
    // The weights' own sum cancels their error, unless the mesh leaves part of the interval out.
    const double chance =
        ends_[1] < plan_.upper ? arrived : std::exp(block.log_chance() - to.log_unit);
    if (!law.nodes.empty()) {
      const bool stays = here_ == shared && next == shared;
      density_matrix& matrix = stays ? shared_matrix_ : own_matrix_;
      if (!stays || std::exchange(filled_at_, d.value()) != d.value())
        matrix.fill(d, to.nodes, meshes_[here_].nodes);
      arrived = matrix.carry(law.masses, first_, window.first, window.end, weights_.data());
    }
    if (arrived / chance > least_ratio) settle(next, window, arrived);
    return arrived / chance;
  }

 private:
  static constexpr int shared = 0;  // in `meshes_`; the two others take turns
  int spare() const { return here_ == 1 ? 2 : 1; }

  /// Places a block within the plan, in `ends_`. Returns whether one panel holds it, which is then
  /// better than two cuts in the shared mesh.
  bool is_narrow(const gumbel_block& block) {
    if (std::exchange(placed_, block) != block) {
      ends_ = {plan_.place_of(block.lower), plan_.place_of(block.upper)};
      for (double& end : ends_) end = std::clamp(end, plan_.lower, plan_.upper);
    }
    return ends_[0] > plan_.lower && ends_[1] < plan_.upper &&
           ends_[1] - ends_[0] <= plan_.width(2 * mesh::panel_size, ends_[0]);
  }

  /// Makes the weights in a window, whose sum is `total`, the law.
  void settle(int next, const node_window& window, double total) {
    const double* const l = meshes_[here_ = next].nodes.l.data();
    law.nodes.assign(l + window.first, l + window.end);
    law.masses.assign(&weights_[window.first], weights_.data() + window.end);
    law.scale(1 / total);
    first_ = window.first;
    is_cut = window.is_cut;
  }

  mesh_plan plan_;
  std::vector<double> places_;
  signed_array<mesh, 3> meshes_;
  bool has_shared_ = false;
  int here_ = 1;   // the mesh of the law
  int first_ = 0;  // and its first node there
  gumbel_block placed_;
  std::array<double, 2> ends_{};
  signed_vector<double> weights_;
  density_matrix shared_matrix_;
  density_matrix own_matrix_;
  double filled_at_ = not_a_number;  // the dependence's parameter in the shared matrix
};

}  // namespace gevchain::detail
