// What the parts of an analysis share.
#pragma once

#include <gevchain/gevchain.hpp>

#include "common/generator.hpp"
#include "document.hpp"

namespace analyze {

/// Adds "SUBJECT: TEXT", or adds the subject to a sentence that has this text already.
void say_once(notices& said, const std::string& subject, const std::string& text);

class context {
 public:
  context(const input& series, const settings& chosen);

  const input& data;
  const settings& s;
  notices warnings;
  notices notes;
  /// The warnings that the answer or a table gives too.
  notices restated;
  /// What is known of each block, once the flags have censored them.
  std::vector<gevchain::censored_block> blocks;
  /// Beyond these, the series says nothing of how far a level lies.
  block_bounds limits;
  /// As the file spells them.
  common::covariate_names covariate_names;

  void warn(const std::string& subject, const std::string& text) {
    say_once(warnings, subject, for_command_line(text));
  }
  /// A message of the library, with flags in place of its options.
  std::string for_command_line(const std::string& message) const;

  gevchain::gev_model model(gevchain::model_options chosen) const {
    return gevchain::gev_model(blocks, std::move(chosen));
  }
  /// A level, or the limit that it lies beyond.
  double limited(double level) const { return std::clamp(level, limits.lower, limits.upper); }

  /// The options of M1 to M4, with the chosen covariates and this family and order.
  gevchain::model_options options(const std::string& model, const std::string& family,
                                  int order) const;

  /// Whether a covariate is the time of each block.
  bool is_time(const std::string& covariate) const;
  /// Whether any of some covariates is.
  bool has_time(const std::vector<std::string>& covariates) const;
  /// What a message calls the block with index t.
  std::string block_name(Eigen::Index t) const;
  /// Whether the next block's quantile is given. One day's would mostly lie short of a threshold.
  bool has_next() const { return future_blocks_ > 0 && !s.read.threshold; }
  /// The index of the block that return levels are for.
  Eigen::Index level_block() const { return level_block_; }
  /// The return level there. It is not held at a threshold, so that its interval is the model's
  /// own.
  gevchain::quantity return_level(double period) const {
    return gevchain::quantities::extrapolated(
        gevchain::quantities::return_level(period, level_block_));
  }
  /// How far the report's forecast reaches.
  Eigen::Index drawn_horizon() const;
  long time_of(Eigen::Index t) const { return data.first_time + t; }

  /// The covariates at the first or the second value of --compare.
  gevchain::scenario compared(std::size_t k) const {
    return {{compared_, s.compare.value_or(comparison{}).values.at(k)}};
  }

  std::mt19937_64 generator(const std::string& use) const { return common::generator(s.seed, use); }

 private:
  void check_comparison(const comparison& asked);

  Eigen::MatrixXd covariates_;
  std::string compared_;            // as the file spells it
  Eigen::Index future_blocks_ = 0;  // those after the series that have all their covariates
  Eigen::Index level_block_ = 0;
};

json interval_json(const gevchain::interval& range);
/// The same for a level, which is held within the limits.
json level_json(const context& c, const gevchain::interval& range);

/// Whether a block is known only to lie above some level, or only to lie below one.
inline bool has_open_bound(const gevchain::censored_block& block) {
  return block.is_censored() && !block.is_bounded();
}

/// The blocks as the flags censor them, and the limits that follow.
std::vector<gevchain::censored_block> known_blocks(const input& data, const settings& s);
block_bounds limits_of(const input& data, const settings& s);

/// Gives the 95% interval of a quantity, by whichever method was chosen.
using interval_method = std::function<gevchain::interval(const gevchain::quantity&)>;

/// What --compare asks for, from a fit.
json fitted_comparison(const context& c, const gevchain::fitted_model& fit,
                       const interval_method& interval_of);
/// The same from a posterior, where `draws_of` gives a quantity at each draw.
json sampled_comparison(const context& c,
                        const std::function<Eigen::MatrixXd(const gevchain::quantity&)>& draws_of);

/// Adds the percentage by which levels change with each unit of a covariate to j, for each
/// covariate that multiplies them all alike.
void add_growth(const context& c, const interval_method& interval_of, json& j);

/// Warns wherever the document has a chance of 0 because its level lies beyond a fitted bound.
void explain_bounds(context& c, const std::string& lead, const json& document);

json mle_json(context& c, const std::string& name, const gevchain::mle_fit& fit);
/// The likelihood-ratio test between the fits without and with a trend; null if there is none.
json trend_test_json(const gevchain::mle_fit& steady, const gevchain::mle_fit& trending);
json forecast_json(const context& c, const gevchain::fitted_model& fit, Eigen::Index horizon);
/// One step of a forecast. `level(p)` is the level that the block stays within with chance p.
json step_json(const context& c, Eigen::Index ahead, const std::function<double(double)>& level);

gevchain::prior chosen_prior(const context& c, const gevchain::gev_model& model);
gevchain::sampler_options chosen_sampler(const context& c, gevchain::progress_callback progress);
gevchain::posterior run_sampler(context& c, const std::string& name,
                                const gevchain::gev_model& model);
json posterior_json(const context& c, const gevchain::posterior& p);
std::string draws_csv(const context& c, const gevchain::posterior& p);

/// The posteriors that have been sampled, by the name of their model.
using posteriors = std::map<std::string, gevchain::posterior>;

using named_models = std::map<std::string, gevchain::gev_model>;

/// M1 to M4, and what has been computed of them.
struct single_models {
  named_models models;
  std::map<std::string, gevchain::mle_fit> fits{};
  posteriors sampled{};

  /// A model's fit, which is made when it is first asked for.
  const gevchain::mle_fit& fit(const std::string& name);
};

/// What to compute for each of them.
struct model_results {
  bool fits;
  bool posteriors;
};

/// The models that were asked for; by default, those of the four that the series can carry.
named_models build_models(context& c);
/// Adds their results and their ranking to the document.
void add_models(context& c, single_models& all, model_results wanted, json& document);
/// Names, in the ranking too, the model whose tables are shown beside an average.
std::string choose_shown(const single_models& all, json& document);
/// The same for the fit that gives the answer, where nothing is sampled.
std::string choose_answering(const context& c, const single_models& all, json& document);

/// Whether the blocks are years or parts of years, and not merely counted.
bool has_calendar(const input& data);
/// The start of the document, which says what was read.
json series_json(const context& c, const gevchain::gev_model& model);
/// Adds the empirical chi and the L-moment fit.
void add_empirical(const context& c, const gevchain::gev_model& model, json& document);

/// The library's recommended analysis, as far as the flags leave its models open. It is empty, with
/// a warning, if the library refuses.
std::optional<gevchain::dependence_average> sample_answer(context& c, const named_models& models);
/// Its results. Adds its forecast to `drawings`.
json answer_json(context& c, const gevchain::dependence_average& answer, json& drawings);
/// The results with the dependence alone averaged out, under the margins of the named model. It
/// takes the parts that `sampled` has, and samples the others.
json average_json(context& c, const std::string& name, const posteriors& sampled);
/// Tells the library's findings which levels some results state, and what the blocks are called.
gevchain::finding_options reporting(const context& c, const json& results);
json findings_json(const context& c, const std::vector<gevchain::finding>& findings);

/// Adds the size of a model's trend to j.
void add_trend(const context& c, const gevchain::gev_model& model,
               const interval_method& interval_of, json& j);
/// Why the answer leaves a trend out, as the document's `trend_left_out` has it. Empty if it does
/// not.
std::string why_no_trend(const context& c, const gevchain::gev_model& model);

/// Adds the predictive levels and what --horizon and --compare ask for to j, and a forecast to
/// `drawings`, under one model's posterior.
void add_predictions(context& c, const gevchain::posterior& p, json& j, json& drawings);

/// What a threshold model has beside other models, by the name of its key.
std::vector<std::pair<std::string, gevchain::quantity>> tail_quantities(const context& c);
/// Adds the empirical extremal indices to the document, and warns of what may spoil a threshold's
/// fit.
void add_clusters(context& c, const gevchain::gev_model& model, json& document);
/// Adds the extremal index at each return level to j, if there is a threshold.
void add_period_indices(const context& c, const interval_method& interval_of, json& j);
/// Fits over a range of thresholds.
json stability_json(const context& c, const gevchain::gev_model& model);
/// The most extreme day of each year, once all days are moved to the block of the return levels.
json annual_points_json(const context& c, const gevchain::gev_model& model,
                        const std::vector<gevchain::plot_point>& points,
                        const std::vector<double>& by_day);
/// The rows of plot points, which stand in the order of `by_block`. Only exceedances of a threshold
/// are kept, and a block with an open bound is marked.
json points_json(const context& c, const gevchain::gev_model& model,
                 const std::vector<gevchain::plot_point>& points,
                 const std::vector<double>& by_block);

/// The number of lags at which the residuals' correlation is shown.
inline Eigen::Index correlation_lags(const gevchain::gev_model& model) {
  return std::clamp<Eigen::Index>(model.size() / 3, 1, 30);
}
json checks_json(const context& c, const std::string& name, const gevchain::mle_fit& fit);
/// Adds what the report draws of the answer, which is a fit or an average.
void add_drawings(const context& c, const gevchain::mle_fit& fit, json& drawings);
void add_drawings(const context& c, const gevchain::dependence_average& answer, json& drawings);
json posterior_drawings(const context& c, const gevchain::posterior& p);

}  // namespace analyze
