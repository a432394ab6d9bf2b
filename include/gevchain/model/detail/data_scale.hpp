// The steps between the data's own scale and that of `maxima`, which the parameters describe. The
// logarithm comes first, if it is asked for, and then minima are negated. Every level that enters
// or leaves a model passes through here.
#pragma once

#include <gevchain/model/detail/known_series.hpp>

namespace gevchain::detail {

struct data_scale {
  bool negates = false;
  bool takes_logs = false;

  /// A level at or below 0 has no log. It lies below every value, as minus infinity does.
  double to_maxima(double level) const {
    const double value = takes_logs ? log_or_lowest(level) : level;
    return negates ? -value : value;
  }

  double to_data(double maximum) const {
    const double value = negates ? -maximum : maximum;
    return takes_logs ? std::exp(value) : value;
  }

  /// Throws std::invalid_argument if a block that needs a log is known to be 0 or below.
  known_series to_maxima(known_series data) const {
    if (takes_logs) {
      check_positive_blocks(data);
      data = transformed(data, log_or_lowest);
    }
    return negates ? negated(std::move(data)) : data;
  }

  /// A block that is open below stays so, and does not gain the bound 0.
  known_series to_data(known_series maxima) const {
    if (negates) maxima = negated(std::move(maxima));
    if (!takes_logs) return maxima;
    return transformed(maxima, [](double x) { return x == -inf ? x : std::exp(x); });
  }

  /// What turns the log density of an exact block of `maxima` into that of the data's own value y.
  /// It is the log of the Jacobian, which for logs is -log y.
  double log_jacobian(double maximum) const {
    if (!takes_logs) return 0;
    return negates ? maximum : -maximum;
  }

 private:
  static double log_or_lowest(double x) { return x <= 0 ? -inf : std::log(x); }

  /// Applies a rising function to every value and bound.
  static known_series transformed(const known_series& series, double (*f)(double)) {
    std::vector<censored_block> blocks(series.size());
    for (std::size_t t = 0; t < blocks.size(); ++t) {
      const censored_block block = series[t];
      blocks[t] = censored_block::between(f(block.lower()), f(block.upper()));
    }
    return known_series::of("gev_model", blocks);
  }

  static void check_positive_blocks(const known_series& data) {
    double least_positive = inf;
    for (std::size_t t = 0; t < data.size(); ++t) {
      if (data[t].upper() > 0) least_positive = std::min(least_positive, data[t].upper());
    }
    for (std::size_t t = 0; t < data.size(); ++t) {
      const censored_block block = data[t];
      if (block.upper() > 0) continue;
      const std::string fault =
          concatenated({"series[", std::to_string(t), "] is ", block.is_exact() ? "" : "at most ",
                        to_text(block.upper()), ", which has no logarithm: "});
      if (least_positive == inf) raise_invalid("gev_model", {fault, "no value is positive"});
      raise_invalid("gev_model",
                    {fault,
                     "censor below a positive limit, such as the least that can be measured, "
                     "with `censor(y, {.below = ",
                     to_text(least_positive / 2, 2), "})`"});
    }
  }
};

}  // namespace gevchain::detail
