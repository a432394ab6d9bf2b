// Gathers the findings of a fit, a posterior or an average. One fault often trips several tests,
// and their cures differ. So the tests are asked in the order of cause and effect, and a finding
// hides those that follow from it. docs/findings.md has that order as a table.
#pragma once

#include <gevchain/mle/detail/change_tests.hpp>
#include <gevchain/model/detail/exceedance_trend.hpp>
#include <gevchain/model/detail/findings.hpp>

namespace gevchain::detail {

/// What a posterior says of the priors of its margins.
struct prior_verdict {
  std::optional<finding> found;
  bool blames_shape = false;
  /// Whether the only fault is that the data press against the prior of the shape, which any misfit
  /// may cause.
  bool may_follow = false;
};

inline finding step_finding(const gev_model& model, const finding_options& options,
                            const step_change& step) {
  const std::string when = block_name(model, options, step.block);
  return {"change",
          concatenated(
              {"the level steps at about ", when, ", from a median of ",
               to_text(step.median_before, 3), " to ", to_text(step.median_after, 3),
               ", which neither a trend nor dependence describes, so every level may be far off",
               ": if the change is lasting, fit only the blocks since ", when})};
}

inline finding spread_finding(const gev_model& model, const finding_options& options,
                              const spread_change& spread) {
  const bool grows = spread.factor > 1;
  return {"change",
          concatenated({"the spread ", grows ? "grows" : "shrinks", " about ",
                        to_text(grows ? spread.factor : 1 / spread.factor, 2),
                        "-fold over the record, most plainly at about ",
                        block_name(model, options, spread.block), ", so today's levels are too ",
                        grows ? "mild" : "extreme", ": ",
                        spread.follows_level
                            ? "let the spread change with the level, with `growth` on the time"
                            : "let both change, with `location` and `scale` on the time",
                        ", or fit only the blocks since then"})};
}

inline finding omitted_trend_finding(const gev_model& model, const char* what_happens) {
  const char* cure = "add it, with `trend = true`";
  if (model.options().trend) cure = "let it be fitted, by not fixing mu1";
  if (is_mostly_history(spec_of(model).series))
    cure = "compare with the gauged blocks alone, which can carry one";
  return {"trend",
          concatenated({"the model has no trend, but ", what_happens,
                        ", so its levels are those of the whole record and not of today: ", cure})};
}

/// A fault of the record that spoils every fit, and so hides all other findings.
inline std::optional<finding> record_fault(const gev_model& model, const finding_options& options,
                                           bool uses_order, bool uses_trend) {
  if (auto sorted = uses_order ? sorted_finding(model, true) : std::nullopt) return sorted;
  if (auto ties = ties_finding(model)) return ties;
  return uses_trend ? empty_span_finding(model, options) : std::nullopt;
}

/// A change with time that the model lacks, and whether it accounts for memory and persistence.
struct change_verdict {
  std::optional<finding> found;
  bool explains_memory = false;
  bool is_step = false;
};

inline change_verdict judge_changes(const fitted_models& fits,
                                    const model_options& options_of_source,
                                    const finding_options& options) {
  const gev_model& model = fits.front().model();
  // An average's model has a trend if any part has, even one that is too light to have a draw.
  const bool allows_trend = has_trend(options_of_source);
  if (model.options().threshold) {
    const int direction = allows_trend ? 0 : exceedance_trend(fits);
    if (direction == 0) return {};
    return {omitted_trend_finding(model, direction > 0
                                             ? "the threshold is passed ever more often"
                                             : "the threshold is passed ever less often")};
  }
  const change_tests tests(model);
  if (const auto step = tests.step()) return {step_finding(model, options, *step), true, true};
  const std::optional<omitted_trend> trend = allows_trend ? std::nullopt : tests.trend();
  const bool explains_memory = trend && trend->explains_memory;
  if (const auto spread = tests.spread())
    return {spread_finding(model, options, *spread), explains_memory};
  if (!trend) return {};
  return {omitted_trend_finding(model, trend->rises ? "the series rises" : "the series falls"),
          explains_memory};
}

inline std::vector<finding> present(std::initializer_list<std::optional<finding>> findings) {
  std::vector<finding> all;
  for (const std::optional<finding>& found : findings) {
    if (found) all.push_back(*found);
  }
  return all;
}

/// The findings of a fit, a posterior or an average with the model `source`, from its estimate or
/// from some of its draws.
inline std::vector<finding> findings_of(const gev_model& source, const fitted_models& fits,
                                        const finding_options& options,
                                        const prior_verdict& prior = {}) {
  const gev_model& model = fits.front().model();
  const bool uses_order = std::any_of(fits.begin(), fits.end(), [](const fitted_model& m) {
    return has_trend(m.model().options()) || has_dependence(m.model().options());
  });
  const std::optional<finding> is_short = short_finding(model);
  const std::optional<finding> own_prior = prior.may_follow ? std::nullopt : prior.found;
  if (const auto fault = record_fault(model, options, uses_order, mostly_has_trend(fits)))
    return present({fault, is_short});

  const std::optional<finding> sorted = uses_order ? std::nullopt : sorted_finding(model, false);
  const change_verdict change =
      sorted ? change_verdict() : judge_changes(fits, source.options(), options);
  if (change.is_step) return present({change.found, own_prior});

  const std::optional<finding> sign = sign_finding(model, options.levels);
  const bool explains_shape = sign || (change.found && change.found->code == "change");
  const bool tests_memory = !sorted && !change.explains_memory;
  return present({sorted, change.found, tests_memory ? memory_finding(fits) : std::nullopt,
                  change.explains_memory ? std::nullopt : persistence_finding(fits), sign, is_short,
                  explains_shape || is_short ? own_prior : prior.found,
                  sign ? std::nullopt : shape_finding(fits, prior.blames_shape)});
}

/// What in the series may have stopped a search.
inline std::vector<finding> findings_of_failure(const gev_model& model, fit_status status,
                                                const finding_options& options) {
  const bool uses_trend = has_trend(model.options());
  const bool uses_order = uses_trend || has_dependence(model.options());
  std::optional<finding> cause = record_fault(model, options, uses_order, uses_trend);
  if (!cause && !uses_order) cause = sorted_finding(model, false);
  if (!cause && !model.options().threshold) {
    if (const auto step = change_tests(model).step()) cause = step_finding(model, options, *step);
  }
  if (cause) return present({cause, short_finding(model)});
  if (status == fit_status::complete_dependence)
    cause = persistence_of("hardly one independent block's worth");
  if (status == fit_status::unbounded_likelihood)
    cause = shape_of("the shape runs off to an absurd value, so there are no results");
  if (status == fit_status::shape_at_minus_one) {
    cause = {"shape", concatenated({"the shape lies at its bound of -1, so there are no results: ",
                                    cure_at_least_shape(model, "give it a value or a prior")})};
  }
  return present({cause, short_finding(model)});
}

/// Whether `findings()` must find a level of its own to check the sign of.
inline bool needs_own_level(const gev_model& model, const finding_options& options) {
  return options.levels.empty() && !model.options().threshold && faces_zero(model);
}

}  // namespace gevchain::detail
