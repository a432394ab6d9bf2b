// The law of a first-order chain along a hidden run, given what is known of each block so far.
#pragma once

#include <gevchain/chain/detail/quadrature/block_nodes.hpp>
#include <gevchain/simd/dot.hpp>

#include <Eigen/Core>

namespace gevchain::detail {

/// Its results are log ratios to the likelihood of independent blocks.
class run_filter {
 public:
  /// With `reserved`, it takes at once all the storage that it could need, and never allocates
  /// again. That storage is touched only as needed.
  explicit run_filter(bool reserved = false) : reserved_(reserved) {
    if (!reserved) return;
    constexpr int most = block_nodes::max_size + widest_pack;
    for (block_nodes& list : hidden_) list.reserve(most);
    for (block_nodes& list : exact_) list.reserve(3);
    for (auto* v : {&masses_, &arriving_}) v->resize(padded(most));
    edge_.resize(Eigen::Index{widest_pack} * most);
    between_.resize(Eigen::Index{most} * padded(most));
  }
  run_filter(const run_filter& other) : run_filter(other.reserved_) {}
  run_filter(run_filter&&) = default;
  run_filter& operator=(const run_filter& other) { return *this = run_filter(other); }
  run_filter& operator=(run_filter&&) = default;
  ~run_filter() = default;

  /// Chooses the nodes for these runs, whose blocks must all be possible.
  template <class D>
  void prepare(const D& d, const hidden_runs& runs, bool with_probes = false) {
    plan_ = plan_for(first_copula(d), runs);
    with_probes_ = with_probes;
    for (block_nodes& list : hidden_) list.block = {not_a_number};
    kept_.parameter = not_a_number;
  }

  /// Goes through a run in either direction, which gives the same result because the copula is
  /// exchangeable. After block k it calls `visit(k, the result so far)`, perhaps more than once.
  /// Returns NaN if a block needs too many nodes.
  template <class D, class Visit>
  double pass(const D& d, hidden_run run, bool backwards, Visit visit) {
    // If blocks are all but impossible together, terms that underflowed on the way may matter.
    for (const bool on_logs : {false, true}) {
      on_logs_ = on_logs;
      here_ = nullptr;
      total_ = 0;
      bool sound = true;
      int work = 0;
      for (std::size_t i = 0; i < run.size() && sound; ++i) {
        const std::size_t k = backwards ? run.size() - 1 - i : i;
        block_nodes* const next = nodes_for(run[k]);
        if (next == nullptr) return not_a_number;
        // Logs cost fifty times as much. A search or a sampler loses nothing by passing over such
        // a point, where one block alone is 1e100 times less likely than under independence.
        if (on_logs && reserved_ && here_ != nullptr &&
            (work += here_->count * next->count) > 20'000)
          return -inf;
        sound = step(first_copula(d), *next);
        if (sound) visit(k, total_);
      }
      if (sound) return total_;
    }
    return -inf;
  }

  template <class D>
  double pass(const D& d, hidden_run run) {
    return pass(d, run, false, [](std::size_t /*k*/, double /*total*/) {});
  }

  /// What the result so far would be, if the latest block were known to lie at one of its probes.
  double at_probe(int k) const {
    const double arriving = arriving_[here_->count + k];
    return before_ + (on_logs_ ? arriving : std::log(arriving));
  }

  /// The latest block's nodes, and their probabilities.
  std::vector<double> nodes() const {
    return {here_->nodes.l.begin(), here_->nodes.l.begin() + here_->count};
  }
  std::vector<double> masses() const {
    std::vector<double> masses(masses_.begin(), masses_.begin() + here_->count);
    for (double& mass : masses) mass = on_logs_ ? std::exp(mass) : mass;
    return masses;
  }

 private:
  /// A list for this block, which leaves that of the latest block alone.
  block_nodes* nodes_for(const gumbel_block& block) {
    std::array<block_nodes, 2>& lists = block.exact ? exact_ : hidden_;
    for (block_nodes& list : hidden_) {
      if (list.block == block) return &list;
    }
    block_nodes& free = lists[here_ == lists.data() ? 1 : 0];
    return free.lay(block, plan_, with_probes_) ? &free : nullptr;
  }

  template <class D>
  bool step(const D& d, block_nodes& next) {
    const int size = padded(next.nodes.size);
    if (std::ssize(masses_) < size) {
      for (auto* v : {&masses_, &arriving_}) v->resize(size);
    }
    if (here_ == nullptr) {
      std::fill_n(arriving_.begin(), size, on_logs_ ? 0 : 1);
    } else if (on_logs_) {
      carry_logs(d, next.nodes);
    } else if (here_->block.exact) {
      // One value would leave most lanes empty, so the two blocks change places.
      std::copy_n(densities(d, next, *here_), size, arriving_.begin());
    } else {
      dot_columns(densities(d, *here_, next), masses_.data(), padded(here_->nodes.size),
                  next.nodes.size, arriving_.data());
    }
    here_ = &next;
    before_ = total_;
    total_ += on_logs_ ? settle_logs() : settle();
    return is_finite(total_);
  }

  /// The copula's densities from one block to another. Those between two hidden blocks are
  /// kept, as a margin that does not vary needs them again at each step.
  template <class D>
  const double* densities(const D& d, block_nodes& from, block_nodes& to) {
    const bool is_edge = from.block.exact || to.block.exact;
    Eigen::VectorXd& room = is_edge ? edge_ : between_;
    const matrix_key key{d.value(), from.block, to.block};
    if (!is_edge && std::exchange(kept_, key) == key) return room.data();
    const int size = to.nodes.size;
    if (const int needed = padded(from.nodes.size) * size; room.size() < needed)
      room.resize(needed);
    const density_request request{from.nodes, to.nodes, room.data(), &from == &to};
    copula_densities(d, request);
    for (int j = 0; request.upper_triangle && j < size; ++j) {
      for (int i = request.rows_of(j); i < padded(size); ++i)
        request.column(j)[i] = i < size ? request.column(i)[j] : 0;
    }
    return room.data();
  }

  /// Turns what arrives at the latest block into its law, and returns the log of their ratio.
  double settle() {
    double sum = 0;
    const int count = here_->count;
    dot_columns(here_->weights.data(), arriving_.data(), padded(count), 1, &sum);
    if (!(sum > 1e-100 && sum < 1e100)) return not_a_number;
    const double inverse = 1 / sum;
    for (int j = 0; j < count; ++j) masses_[j] = here_->weights[j] * arriving_[j] * inverse;
    std::fill(masses_.begin() + count, masses_.begin() + padded(here_->nodes.size), 0.0);
    return std::log(sum);
  }

  static double add_logs(double a, double b) {
    return b > -inf ? std::max(a, b) + math::softplus(-std::abs(a - b)) : a;
  }

  template <class D>
  void carry_logs(const D& d, const node_list& to) {
    for (int j = 0; j < to.size; ++j) {
      arriving_[j] = -inf;
      for (int i = 0; i < here_->count; ++i) {
        const double from = here_->nodes.l[i];
        arriving_[j] = add_logs(
            arriving_[j], masses_[i] + step_log_ratio(d, after(from), to.l[j], from - to.l[j]));
      }
    }
  }

  double settle_logs() {
    double sum = -inf;
    for (int j = 0; j < here_->count; ++j)
      sum = add_logs(sum, masses_[j] = std::log(here_->weights[j]) + arriving_[j]);
    for (int j = 0; j < here_->count; ++j) masses_[j] -= sum;
    return sum;
  }

  struct matrix_key {
    double parameter = not_a_number;
    gumbel_block from;
    gumbel_block to;

    bool operator==(const matrix_key&) const = default;
  };

  bool reserved_;
  grid_plan plan_;
  bool with_probes_ = false;
  bool on_logs_ = false;  // whether the masses and what arrives are kept as logs
  std::array<block_nodes, 2> hidden_;
  std::array<block_nodes, 2> exact_;
  block_nodes* here_ = nullptr;  // the latest block
  double total_ = 0;
  double before_ = 0;  // the total without the latest block
  std::vector<double> masses_;
  std::vector<double> arriving_;
  // Densities. Unlike a std::vector, these are not cleared.
  Eigen::VectorXd edge_;  // to or from an exact block
  Eigen::VectorXd between_;
  matrix_key kept_;
};

/// Reports a NaN from `run_filter::pass`.
inline void check_pass(const char* function, double total) {
  if (!is_nan(total)) return;
  raise_invalid(function,
                "the dependence is too strong, or a block too extreme, to integrate the gaps or "
                "censored blocks out on " +
                    std::to_string(block_nodes::max_size) + " nodes");
}

}  // namespace gevchain::detail
