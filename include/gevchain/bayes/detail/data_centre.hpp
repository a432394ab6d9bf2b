// The centre of the data, at which `ridge_coordinates` describes the margin.
//
// The working coordinates hold at the mean covariates of all observed blocks. But a block with an
// open bound says little of where it lies, so the centre has the mean covariates of the others.
// Centuries below a historic level would otherwise carry it far from the gauged years.
#pragma once

#include <gevchain/model/detail/model_internals.hpp>

namespace gevchain::detail {

/// The covariates at the centre. Without an open bound they are 0, as the columns are centred.
class data_centre {
 public:
  /// What takes a margin from the centre to the mean covariates of all blocks.
  struct displacement {
    double log_growth;  // is added to the log of the scale
    double growth;      // its exponential
    double shift;       // is where the centre's own level then lies
  };

  /// Starts with the centre at 0. It keeps a reference to the form.
  explicit data_centre(const standard_form& form)
      : form_(&form), covariates_(Eigen::VectorXd::Zero(form.margin_size)) {}

  /// Finds the centre of a model that has no threshold.
  void locate(const gev_model& model) {
    const auto& series = spec_of(model).series;
    std::vector<std::size_t> bounded_blocks;
    for (std::size_t t = 0; t < series.size(); ++t) {
      if (series[t].is_bounded()) bounded_blocks.push_back(t);
    }
    if (std::ssize(bounded_blocks) != model.observed()) average_over(bounded_blocks);
  }

  /// Whether the slope that is working coordinate j has any effect at the centre.
  bool depends_on(Eigen::Index j) const { return covariates_[j] != 0; }

  /// Returns the displacement under the slopes in the working coordinates w.
  displacement displacement_at(const Eigen::VectorXd& w) const {
    const double log_growth = -slope_terms(of_growth, w);
    const double growth = std::exp(log_growth);
    return {log_growth, growth, magnitude_ * (growth - 1) - slope_terms(of_location, w)};
  }

 private:
  /// Sets the centre to the mean of these blocks.
  void average_over(const std::vector<std::size_t>& blocks) {
    const auto count = static_cast<double>(blocks.size());
    for (const std::size_t t : blocks) {
      if (!form_->magnitudes.empty()) magnitude_ += (form_->magnitudes[t] - form_->y[t]) / count;
      for (const auto which : {of_location, of_growth}) {
        const predictor& p = form_->predictors[which];
        for (Eigen::Index j = 0; j < p.slopes(); ++j)
          covariates_[p.first_slope() + j] += p.columns[j][t] / count;
      }
    }
  }

  /// Returns what a predictor's slopes add to it at the centre.
  double slope_terms(std::size_t which, const Eigen::VectorXd& w) const {
    const predictor& p = form_->predictors[which];
    double sum = 0;
    for (Eigen::Index j = p.first_slope(); j < p.first + p.size(); ++j)
      sum += w[j] * covariates_[j];
    return sum;
  }

  const standard_form* form_;
  Eigen::VectorXd
      covariates_;        // by working coordinate; only slopes of location and growth have one
  double magnitude_ = 0;  // the working origin's distance from the zero that growth leaves in place
};

}  // namespace gevchain::detail
