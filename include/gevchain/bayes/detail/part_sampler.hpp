// Chooses the models of an average, and samples them.
#pragma once

#include <gevchain/bayes/averaged_part.hpp>

namespace gevchain::detail {

class part_sampler {
 public:
  std::vector<gev_model> models;
  std::vector<prior> priors;
  std::vector<double> weights;
  std::vector<std::string> warnings;
  std::vector<averaged_part> parts;  // of the models, unless the sampling was cancelled

  part_sampler(const char* function, const sampler_options& options)
      : function_(function), options_(options), meter_(options.progress, 1) {
    check_options(function, options);
  }

  /// Adds a model's margins under each kind of dependence, which together have the prior weight
  /// `share`. Unless `all_wanted`, a kind that the series cannot carry is left out with a warning.
  void add(const gev_model& model, bool trend, double share,
           const std::vector<any_dependence>& kinds, const std::vector<double>& kind_weights,
           bool all_wanted) {
    check_weights(function_, kind_weights, kinds.size());
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      try {
        models.push_back(variant_of(model, kinds[k], trend));
        weights.push_back(share * (kind_weights.empty() ? 1 : kind_weights[k]));
      } catch (const std::invalid_argument& refusal) {
        if (all_wanted) throw;
        const std::string start = name_of(kinds[k]) + " is left out: ";
        const bool is_new = std::none_of(warnings.begin(), warnings.end(),
                                         [&](const auto& said) { return said.starts_with(start); });
        const bool is_kept = std::any_of(models.begin(), models.end(), [&](const gev_model& m) {
          return name_of(m.options().dependence) == name_of(kinds[k]);
        });
        if (is_new)
          warnings.push_back((is_kept ? name_of(kinds[k]) + " with a trend is left out: " : start) +
                             refusal.what());
      }
    }
  }

  /// Samples each model afresh for its number of draws a chain, unless that is 0. The progress
  /// moves on by `share` of what is left. Returns false if it was cancelled.
  template <class Generator>
  bool sample(const std::vector<int>& draws, int warmup, double share, Generator& rng) {
    std::vector<std::size_t> due;
    double work = 0;
    const auto work_of = [&](std::size_t k) { return warmup + 1.0 * draws[k] * options_.thin; };
    for (std::size_t k = 0; k < draws.size(); ++k) {
      if (draws[k] > 0) work += work_of(due.emplace_back(k));
    }
    const double step = share * std::exchange(left_, left_ * (1 - share)) / work;
    const auto seeds = draw_seeds(rng, due.size());
    // Threads take whole runs if those are many, as a run's fit and evidence use one thread.
    const bool takes_runs = std::ssize(due) > options_.chains;
    std::vector<std::optional<averaged_part>> done(due.size());
    parallel_for(due.size(), takes_runs ? options_.threads : 1, [&](std::size_t i) {
      if (meter_.cancelled()) return;
      const std::size_t k = due[i];
      sampler_options own{options_.chains, draws[k], warmup, options_.thin,
                          takes_runs ? 1 : options_.threads};
      double reported = 0;
      own.progress = [&](double now) {
        return meter_.advance(step * work_of(k) * (now - std::exchange(reported, now)));
      };
      stream random(seeds[i]);
      done[i] = part_of(sample_posterior(models[k], priors[k], random, own));
    });
    for (std::size_t i = 0; i < due.size(); ++i) {
      std::optional<averaged_part>& part = done[i];
      if (!part) continue;
      if (due[i] < parts.size()) {
        parts[due[i]] = std::move(*part);
      } else {
        parts.push_back(std::move(*part));
      }
    }
    return !meter_.cancelled();
  }

  /// Tells the progress callback that the work is done.
  void finish() { meter_.advance(1); }

 private:
  const char* function_;
  const sampler_options& options_;
  progress_meter meter_;
  double left_ = 1;  // of the progress
};

}  // namespace gevchain::detail
