// The findings that the record shows by itself, with no fit: `ties`, `short`, `sign`, and the
// `trend` that is carried across an empty span. `findings_of` in mle/detail/all_findings.hpp calls
// them.
#pragma once

#include <gevchain/model/detail/model_internals.hpp>
#include <gevchain/model/detail/recording.hpp>
#include <gevchain/model/finding.hpp>

#include <map>

namespace gevchain::detail {

/// What a message calls the block with index t.
inline std::string block_name(const gev_model& model, const finding_options& options,
                              Eigen::Index t) {
  if (options.block_name) return options.block_name(t);
  return "time " + to_text(model.options().first_time + static_cast<double>(t), 12);
}

/// A record of fewer blocks has the finding `short`, and is not tested for memory or a change.
inline constexpr Eigen::Index least_blocks = 20;

inline std::optional<finding> short_finding(const gev_model& model) {
  const bool has_threshold = model.options().threshold.has_value();
  const Eigen::Index count = has_threshold ? model.exceedances() : model.observed();
  if (count >= least_blocks) return {};
  return finding{"short",
                 concatenated({"the record has only ", std::to_string(count),
                               has_threshold ? " exceedances" : " blocks",
                               ", too few to learn the shape of the tail from, so the long return "
                               "levels are very uncertain: use a longer record, or take the shape "
                               "from similar series and fix it or give it a narrow prior"})};
}

/// Whether the first of some counts of equal values is a pile. Rounding ties values too, but then
/// the values next to the end are tied at least as often.
inline bool is_pile(const std::vector<double>& counts, double blocks) {
  constexpr std::size_t neighbours = 5;
  const double count = counts.front();
  if (count < 3 || 25 * count < blocks || counts.size() < 2) return false;
  const auto end = counts.begin() + std::ptrdiff_t(std::min(counts.size(), neighbours + 1));
  const double usual = mean_of(&counts[1], end - counts.begin() - 1);
  return count >= 3 * usual || (4 * count >= blocks && count > usual);
}

/// Tests whether many blocks share the lowest or the highest value, which no GEV can describe.
inline std::optional<finding> ties_finding(const gev_model& model) {
  if (model.options().threshold) return {};
  const known_series data = spec_of(model).scale.to_data(spec_of(model).series);
  std::map<double, double> count_of;  // a block that is open at an end stands at that infinity
  for (std::size_t t = 0; t < data.size(); ++t) {
    if (!data[t].is_missing()) ++count_of[data[t].lower() / 2 + data[t].upper() / 2];
  }
  std::vector<double> counts;
  counts.reserve(count_of.size());
  for (const auto& entry : count_of) counts.push_back(entry.second);
  for (const bool is_lowest : {true, false}) {
    const double value = (is_lowest ? *count_of.begin() : *count_of.rbegin()).first;
    if (is_finite(value) && is_pile(counts, static_cast<double>(model.observed()))) {
      // Ten digits hide the rounding of a log and its exp, and so give the value as it was read.
      const std::string level = to_text(value, 10);
      return finding{"ties", concatenated({to_text(counts.front()), " of the ",
                                           std::to_string(model.observed()), " blocks share the ",
                                           is_lowest ? "lowest" : "highest", " value, ", level,
                                           ", which no GEV can describe, ",
                                           "so the shape and the return levels are distorted",
                                           ": censor them, with `censor(y, {.",
                                           is_lowest ? "below" : "above", " = ", level, "})`"})};
    }
    std::reverse(counts.begin(), counts.end());
  }
  return {};
}

/// 1 if no block may be negative, -1 if none may be positive, and otherwise 0.
inline int sign_of_values(const gev_model& model) {
  const specification& spec = spec_of(model);
  if (spec.scale.takes_logs) return 1;
  bool has_negative = false;
  bool has_positive = false;
  for (std::size_t t = 0; t < spec.series.size(); ++t) {
    if (spec.series.is_missing(t)) continue;
    // A bound on the far side of the data says that the block was mild, and nothing of its sign.
    const censored_block block = spec.series[t];
    const double mildest = block.lower() > -inf ? block.lower() : block.upper();
    for (const double maximum : {mildest, block.upper()}) {
      has_negative = has_negative || spec.scale.to_data(maximum) < 0;
      has_positive = has_positive || spec.scale.to_data(maximum) > 0;
    }
  }
  if (has_negative == has_positive) return 0;
  return has_positive ? 1 : -1;
}

/// Whether zero lies beyond the most extreme block, where return levels may reach it.
inline bool faces_zero(const gev_model& model) {
  return !model.options().logarithmic && sign_of_values(model) * model.sign() < 0;
}

/// Tests whether any of some levels has a sign that no value has.
inline std::optional<finding> sign_finding(const gev_model& model,
                                           const std::vector<double>& levels) {
  const double sign = sign_of_values(model);
  double furthest = 0;
  for (const double level : levels) furthest = std::fmin(furthest, sign * level);
  if (furthest == 0) return {};
  const char* cure = "fit the logarithms, with `logarithmic`";
  if (model.options().threshold) cure = "fit the logarithms of block extrema, with `logarithmic`";
  if (sign < 0) cure = "negate the values, and fit the logarithms of those, with `logarithmic`";
  return finding{"sign",
                 concatenated({"no value is ", sign > 0 ? "negative" : "positive",
                               ", but a level or a forecast is, at ", to_text(sign * furthest, 3),
                               ": if that is impossible, ", cure})};
}

/// The start of the record, for as long as it has under one exact or rounded block in five. The
/// span ends where its shortfall from that rate is greatest.
inline block_span sparse_start(const known_series& series, const std::vector<bool>& is_historic) {
  const block_span whole = observed_span(series);
  block_span sparse{whole.first, whole.first - 1};
  int shortfall = 0;
  int greatest = 0;
  for (Eigen::Index t = whole.first; t <= whole.last; ++t) {
    // A dry year of the gauged record does tell of a trend, and a quiet year of history hardly
    // does.
    const censored_block block = series[to_size(t)];
    const bool is_empty = block.is_missing() || (is_historic[to_size(t)] && !block.is_bounded());
    shortfall += is_empty ? 1 : -4;
    if (shortfall <= greatest) continue;
    greatest = shortfall;
    sparse.last = t;
  }
  return sparse;
}

/// Tests whether a trend would be carried across a long span with hardly any exact block.
inline std::optional<finding> empty_span_finding(const gev_model& model,
                                                 const finding_options& options) {
  if (model.options().threshold) return {};
  const known_series& series = spec_of(model).series;
  const std::vector<bool> is_historic = historic_blocks(series);
  const block_span sparse = sparse_start(series, is_historic);
  if (sparse.size() < 30 || 4 * sparse.size() < observed_span(series).size()) return {};
  const bool has_history = std::count(is_historic.begin(), is_historic.end(), true) > 0;
  const char* cure =
      "if the early values are historic extremes, say which level the other blocks did not pass, "
      "with `censored_block`, or else leave those values out";
  if (has_history) cure = "leave the trend out, with `trend = false`";
  return finding{"trend",
                 concatenated({"a trend is carried from ", block_name(model, options, sparse.first),
                               " to ", block_name(model, options, sparse.last),
                               ", where hardly any block is known exactly, ",
                               "so the trend and every level may be far off: ", cure})};
}

}  // namespace gevchain::detail
