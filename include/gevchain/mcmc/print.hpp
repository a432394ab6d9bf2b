// Writes summaries of draws to a stream, in whole lines. A printed posterior uses the same table.
#pragma once

#include <gevchain/detail/text.hpp>
#include <gevchain/mcmc/draws.hpp>

namespace gevchain {

namespace detail {

/// A table with a row for each summary that is added.
struct summary_table {
  table rows{{"", "mean", "sd", "2.5%", "50%", "97.5%", "R-hat", "ESS bulk", "ESS tail"}};

  /// Adds a row. The standard deviation decides how many digits the mean and the quantiles show.
  void add(std::string name, const draw_summary& s) {
    rows.push_back({std::move(name), shown(s.mean, s.sd), shown(s.sd), shown(s.q2_5, s.sd),
                    shown(s.q50, s.sd), shown(s.q97_5, s.sd), shown(s.rhat),
                    shown(std::round(s.ess_bulk)), shown(std::round(s.ess_tail))});
  }
};

}  // namespace detail

/// Writes the summary as a table of one row.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const draw_summary& summary) {
  detail::summary_table table;
  table.add("", summary);
  return out << detail::aligned(table.rows);
}

/// Writes a summary of each variable.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const mcmc_draws& draws) {
  detail::summary_table table;
  if (draws.values.rows() > 0) {
    for (Eigen::Index j = 0; j < draws.values.cols(); ++j)
      table.add(std::to_string(j), summarize(draws.by_chain(j)));
  }
  return out << detail::aligned(table.rows) << (draws.cancelled ? "The run was cancelled.\n" : "");
}

}  // namespace gevchain
