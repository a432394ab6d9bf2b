// The forward filter of a first-order chain, by numerical integration (Kitagawa, 1987). It is the
// engine of censored blocks, exact gaps, forecasts and exceedance chances. run_pass.hpp takes it
// along a run of a series, and forecaster.hpp takes it into the future.
//
// The filter holds the law of the latest block, given the interval in which each block so far lay,
// as masses m_i on nodes l_i. Let the next block's interval have the nodes l_j, with the
// probabilities w_j under the margin, and let c be the copula's density. Then one step is
//   m'_j = w_j * (the sum over i of c(l_i, l_j) m_i).
// The sum of the m'_j is the interval's probability given the past, and dividing by it gives the
// new law. That sum over the interval's probability under the margin is the step's likelihood
// ratio: how many times likelier the past makes the block.
//
// Evaluating c is most of the cost. So the blocks share one mesh, whose matrix of densities is
// filled once, and a step is then one product of that matrix with the masses. An exact block or a
// narrow interval has a mesh of its own.
#pragma once

#include <gevchain/chain/detail/quadrature/discrete_law.hpp>
#include <gevchain/chain/detail/quadrature/mesh.hpp>
#include <gevchain/chain/detail/vector/density_matrix.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/simd/dot.hpp>

namespace gevchain::detail {

/// Below this likelihood ratio, terms that underflowed on the way to it may have mattered.
inline constexpr double least_step_ratio = 1e-100;

/// Whether a block may use the shared mesh. A mesh of its own is slower, but has no cut panel.
enum class mesh_sharing { allowed, forbidden };

/// Call `prepare` once for a set of blocks, `restart` or `start_from` at the start of each run, and
/// `step` for each block.
class forward_filter {
 public:
  /// The law of the latest block. It is empty after a restart.
  const discrete_law& law() const { return law_; }

  /// Whether a bound of the latest block cut a panel, which leaves some masses negative.
  bool is_cut() const { return window_.is_cut; }

  const mesh_plan& plan() const { return plan_; }

  /// Takes all the storage that so many blocks and nodes could need, so that no later call but
  /// `start_from` and `release_law` leads to an allocation.
  void reserve(std::size_t blocks, int nodes) {
    for (mesh& each : meshes_) each.reserve(nodes);
    law_.nodes.reserve(to_size(padded(nodes)));
    law_.masses.reserve(to_size(padded(nodes)));
    weights_.reserve(padded(nodes));
    shared_densities_.reserve(nodes * padded(nodes));
    step_densities_.reserve(nodes * padded(nodes));
    breakpoints_.reserve(2 * blocks);
  }

  /// Adopts a plan, and lays the mesh that these blocks share. Returns false if that would have too
  /// many nodes, in which case each block will try a mesh of its own.
  bool prepare(const mesh_plan& plan, std::span<const gumbel_block> blocks) {
    plan_ = plan;
    shared_parameter_ = not_a_number;
    located_block_ = no_block;
    collect_breakpoints(blocks);
    has_shared_mesh_ = false;
    if (breakpoints_.empty()) return true;
    has_shared_mesh_ = meshes_[shared_mesh].lay(plan_, breakpoints_);
    return has_shared_mesh_;
  }

  /// Forgets the past, so that the next block follows its margin.
  void restart() {
    law_.clear();
    lay_mesh_of_law();
  }

  /// Starts from any law. Only the law of a single block can be stepped from.
  void start_from(discrete_law law) {
    law_ = std::move(law);
    lay_mesh_of_law();
  }

  /// Hands the law over to the caller, and restarts.
  discrete_law release_law() {
    discrete_law released = std::move(law_);
    restart();
    return released;
  }

  /// Computes the likelihood ratio of an exact block at l, without moving on to it.
  template <class D>
  double ratio_at(const D& d, double l) {
    if (law_.empty()) return 1;
    mesh& point = meshes_[spare_mesh()];
    point.lay_point(l);
    step_densities_.fill(d, meshes_[current_mesh_].nodes(), point.nodes());
    const double* const densities = step_densities_.column(0) + window_.first;
    return dot(densities, law_.masses.data(), std::ssize(law_.masses));
  }

  /// Moves on to a block under the copula d, and returns the block's likelihood ratio. That is NaN
  /// if the block needs too many nodes. The filter moves on to a hidden block only if the ratio is
  /// above `least_step_ratio`, and otherwise stays where it was.
  template <class D>
  double step(const D& d, const gumbel_block& block, mesh_sharing sharing = mesh_sharing::allowed) {
    if (block.exact) return step_to_point(d, block.lower);
    const lower_and_upper ends = locate(block);
    const bool shares = sharing == mesh_sharing::allowed && has_shared_mesh_ && !is_narrow(ends);
    if (shares) return step_to_interval(d, block, ends, shared_mesh);
    const bool is_laid = meshes_[spare_mesh()].lay(plan_, std::array{ends.lower, ends.upper});
    if (!is_laid) return not_a_number;
    return step_to_interval(d, block, ends, spare_mesh());
  }

 private:
  // These index `meshes_`. A step from one block's own mesh to another's needs both at once, so two
  // meshes take turns at that.
  static constexpr int shared_mesh = 0;
  static constexpr int first_own_mesh = 1;
  static constexpr int second_own_mesh = 2;

  /// This compares equal to no block.
  static constexpr gumbel_block no_block{.lower = not_a_number};

  /// A mesh that may be laid afresh, because it is not shared and does not hold the law.
  int spare_mesh() const {
    return current_mesh_ == first_own_mesh ? second_own_mesh : first_own_mesh;
  }

  /// Gives a law that came from no step a mesh with just its nodes.
  void lay_mesh_of_law() {
    current_mesh_ = first_own_mesh;
    meshes_[current_mesh_].nodes().assign(law_.nodes);
    window_ = {.end = static_cast<int>(law_.nodes.size())};
  }

  /// Finds the positions of a block's bounds, kept within the plan's range. Equal blocks often come
  /// in a row, so the latest answer is remembered.
  lower_and_upper locate(const gumbel_block& block) {
    if (block != located_block_) {
      located_block_ = block;
      located_ends_.lower = std::clamp(plan_.position_of(block.lower), plan_.lower, plan_.upper);
      located_ends_.upper = std::clamp(plan_.position_of(block.upper), plan_.lower, plan_.upper);
    }
    return located_ends_;
  }

  /// Whether an interval has two bounds and fits in one panel. Such a panel of its own is better
  /// than two cuts in the shared mesh.
  bool is_narrow(const lower_and_upper& ends) const {
    return ends.lower > plan_.lower && ends.upper < plan_.upper &&
           ends.upper - ends.lower <= plan_.widest_panel(mesh::whole_degree, ends.lower);
  }

  /// Lists, in rising order, the distinct ends of the blocks that will use the shared mesh.
  void collect_breakpoints(std::span<const gumbel_block> blocks) {
    breakpoints_.clear();
    for (const gumbel_block& block : blocks) {
      const bool is_repeat = block == located_block_;
      if (block.exact || is_repeat) continue;
      const lower_and_upper ends = locate(block);
      if (is_narrow(ends)) continue;
      add_breakpoint(ends.lower);
      add_breakpoint(ends.upper);
    }
    std::sort(breakpoints_.begin(), breakpoints_.end());
    breakpoints_.erase(std::unique(breakpoints_.begin(), breakpoints_.end()), breakpoints_.end());
  }

  /// Most blocks have the plan's lower end in common, and it need not be sorted again and again.
  void add_breakpoint(double z) {
    const bool is_listed = z == plan_.lower && !breakpoints_.empty() && z == breakpoints_.front();
    if (!is_listed) breakpoints_.push_back(z);
  }

  /// Moves on to an exact block at l, which then has all the mass.
  template <class D>
  double step_to_point(const D& d, double l) {
    const double ratio = ratio_at(d, l);
    meshes_[spare_mesh()].lay_point(l);
    weights_.assign(1, 1.0);
    adopt_weights(spare_mesh(), {.first = 0, .end = 1}, 1.0);
    return ratio;
  }

  /// Moves on to a hidden block, on a mesh that has been laid for it. The two probabilities here
  /// are in the unit of that mesh's weights.
  template <class D>
  double step_to_interval(const D& d, const gumbel_block& block, const lower_and_upper& ends,
                          int next_mesh) {
    const mesh& next = meshes_[next_mesh];
    const node_window window = next.weigh(ends, weights_);
    const double sum = std::reduce(weights_.data() + window.first, weights_.data() + window.end);
    // The weights' own sum cancels their error, unless the mesh leaves part of the interval out.
    const double marginal =
        ends.upper < plan_.upper ? sum : std::exp(block.log_probability() - next.log_unit());
    double conditional = sum;
    if (!law_.empty()) {
      const density_matrix& densities = fill_densities_to(d, next_mesh);
      conditional =
          densities.carry(law_.masses, window_.first, window.first, window.end, weights_.data());
    }
    const double ratio = conditional / marginal;
    if (ratio > least_step_ratio) adopt_weights(next_mesh, window, conditional);
    return ratio;
  }

  /// Provides the copula's densities from the current mesh to the next. Those within the shared
  /// mesh are kept until the copula's parameter changes.
  template <class D>
  const density_matrix& fill_densities_to(const D& d, int next_mesh) {
    const bool stays_shared = current_mesh_ == shared_mesh && next_mesh == shared_mesh;
    if (stays_shared && shared_parameter_ == d.value()) return shared_densities_;
    density_matrix& densities = stays_shared ? shared_densities_ : step_densities_;
    densities.fill(d, meshes_[next_mesh].nodes(), meshes_[current_mesh_].nodes());
    if (stays_shared) shared_parameter_ = d.value();
    return densities;
  }

  /// Ends a step, by making the law from the weights in a window. Their sum is `total`.
  void adopt_weights(int next_mesh, const node_window& window, double total) {
    current_mesh_ = next_mesh;
    window_ = window;
    const double* const l = meshes_[current_mesh_].nodes().l.data();
    law_.nodes.assign(l + window.first, l + window.end);
    law_.masses.assign(weights_.data() + window.first, weights_.data() + window.end);
    law_.scale(1 / total);
  }

  // `prepare` sets these.
  mesh_plan plan_;
  std::vector<double> breakpoints_;
  bool has_shared_mesh_ = false;

  // The law's nodes are those in `window_` of `meshes_[current_mesh_]`.
  discrete_law law_;
  signed_array<mesh, 3> meshes_;
  int current_mesh_ = first_own_mesh;
  node_window window_;

  // During a step these are first the w_j and then the m'_j, for all the next mesh's nodes.
  signed_vector<double> weights_;

  density_matrix step_densities_;           // These serve one step, to or from a block's own mesh.
  density_matrix shared_densities_;         // These serve every step within the shared mesh.
  double shared_parameter_ = not_a_number;  // They were filled at this value of the parameter.

  // These are the latest argument and result of `locate`.
  gumbel_block located_block_ = no_block;
  lower_and_upper located_ends_;
};

}  // namespace gevchain::detail
