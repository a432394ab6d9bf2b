// What integrating the gaps out adds to a model's log-likelihood, with derivatives by differences.
#pragma once

#include <gevchain/chain/gaps.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/model/model.hpp>

namespace gevchain::detail {

class gap_terms {
 public:
  gap_terms(const gev_model& model, int order)
      : gaps_(model.options().gaps == gap_rule::exact && order > 0 ? find_gaps(model.maxima())
                                                                   : std::vector<gap>{}),
        slopes_(gaps_.size()),
        bridge_(gaps_) {}

  bool empty() const { return gaps_.empty(); }

  /// The sum of the terms at w, or minus infinity. Unless `d_parameter` is null, writes the
  /// derivative in the dependence parameter there and keeps those in l for `add_slopes`.
  double evaluate(const standard_form& form, const double* w, const any_dependence& d,
                  double* d_parameter) {
    for (gap& g : gaps_) {
      g.l_before = gumbel_at(form, w, g.before);
      g.l_after = gumbel_at(form, w, g.after);
    }
    const double total = sum(d);
    if (d_parameter == nullptr || !is_finite(total)) return total;

    for (std::size_t i = 0; i < gaps_.size(); ++i) {
      const double here = bridge_.log_ratio(d, gaps_[i]);
      const auto slope_in = [&](double gap::*end) {
        const auto moved = [&](double by) {
          gap g = gaps_[i];
          g.*end += by;
          return bridge_.log_ratio(d, g);
        };
        return slope_by_differences(moved, here, 1e-5);
      };
      slopes_[i] = {slope_in(&gap::l_before), slope_in(&gap::l_after)};
    }
    const auto moved = [&](double by) { return sum(d.with(0, d.value() + by)); };
    *d_parameter = slope_by_differences(moved, total, 1e-6);
    return is_finite(*d_parameter) ? total : -inf;
  }

  /// Adds the derivatives in l to those of a piece that starts at block `first`.
  void add_slopes(piece& work, std::size_t first) const {
    const auto add = [&](piece::buffer& d_l, std::size_t t, double slope) {
      if (t >= first && t < first + work.count) d_l[t - first] += slope;
    };
    for (std::size_t i = 0; i < gaps_.size(); ++i) {
      add(work.d_l_as_earlier, gaps_[i].before, slopes_[i][0]);
      add(work.d_l_as_later, gaps_[i].after, slopes_[i][1]);
    }
  }

 private:
  static double gumbel_at(const standard_form& form, const double* w, std::size_t block) {
    const auto t = static_cast<Eigen::Index>(block);
    const auto value = [&](predictor_index part) { return form.predictors[part].at_block(w, t); };
    return standard_to_gumbel((form.y[t] - value(location_part)) * std::exp(-value(scale_part)),
                              value(shape_part));
  }

  double sum(const any_dependence& d) {
    const auto inside = [](const gap& g) { return is_finite(g.l_before + g.l_after); };
    if (!std::all_of(gaps_.begin(), gaps_.end(), inside) || !d.is_valid() ||
        !bridge_.prepare(d, gaps_))
      return -inf;
    double total = 0;
    for (const gap& g : gaps_) total += bridge_.log_ratio(d, g);
    return total;
  }

  std::vector<gap> gaps_;
  std::vector<std::array<double, 2>> slopes_;
  gap_bridge bridge_;
};

}  // namespace gevchain::detail
