// Holds the models of an average, and samples their posteriors in rounds. `average_dependence`
// needs one round. `average_models` takes a short one first, and then spends draws where the weight
// is.
#pragma once

#include <gevchain/bayes/detail/weighed_parts.hpp>

namespace gevchain::detail {

/// What `part_sampler::add` does with a kind of dependence that the series cannot carry.
enum class if_refused { leave_out, fail };

class part_sampler {
 public:
  // These three have an element for each model.
  std::vector<gev_model> models;
  std::vector<prior> priors;
  std::vector<double> weights;  // before the data; empty if they are equal

  std::vector<averaged_part> parts;   // one for each model, unless the sampling was cancelled
  std::vector<std::string> warnings;  // on the kinds that were left out

  part_sampler(const char* function, const sampler_options& options)
      : function_(function), options_(options), meter_(options.progress, 1) {
    check_options(function, options);
  }

  /// Adds a model's margins under each kind of dependence. Their weights are multiplied by `share`.
  void add(const gev_model& model, bool trend, double share,
           const std::vector<any_dependence>& kinds, const std::vector<double>& kind_weights,
           if_refused response) {
    check_weights(function_, kind_weights, kinds.size());
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      try {
        models.push_back(variant_of(model, kinds[k], trend));
        weights.push_back(share * (kind_weights.empty() ? 1 : kind_weights[k]));
      } catch (const std::invalid_argument& refusal) {
        if (response == if_refused::fail) throw;
        warn_of(name_of(kinds[k]), refusal.what());
      }
    }
  }

  /// Samples each model afresh for its number of draws a chain, unless that is 0. The progress
  /// moves on by `share` of what is left. Returns false if the run was cancelled.
  template <class Generator>
  bool sample(const std::vector<int>& draws, int warmup, double share, Generator& rng) {
    std::vector<run> runs = plan_round(draws, warmup, share);
    const auto seeds = draw_seeds(rng, runs.size());
    // Threads take whole runs if those are many, as a run's fit and evidence use one thread.
    const bool is_parallel_over_runs = std::ssize(runs) > options_.chains;
    const int threads_over_runs = is_parallel_over_runs ? options_.threads : 1;
    const int threads_in_a_run = is_parallel_over_runs ? 1 : options_.threads;
    parallel_for(runs.size(), threads_over_runs, [&](std::size_t i) {
      if (meter_.cancelled()) return;
      const sampler_options options{options_.chains, draws[runs[i].model], warmup, options_.thin,
                                    threads_in_a_run};
      runs[i].result = execute(runs[i], options, seeds[i]);
    });
    for (run& each : runs) {
      if (each.result) keep(each.model, std::move(*each.result));
    }
    return !meter_.cancelled();
  }

  /// Tells the progress callback that the work is done.
  void finish() { meter_.advance(1); }

 private:
  /// The sampling of one model.
  struct run {
    std::size_t model;
    double progress;  // its share of the whole average's
    std::optional<averaged_part> result{};
  };

  /// Says once that a kind is left out, or only its variant with a trend.
  void warn_of(const std::string& kind, const char* reason) {
    const std::string whole_kind = kind + " is left out: ";
    const auto says_so = [&](const std::string& said) { return said.starts_with(whole_kind); };
    if (std::any_of(warnings.begin(), warnings.end(), says_so)) return;
    const auto is_of_kind = [&](const gev_model& m) {
      return name_of(m.options().dependence) == kind;
    };
    const bool is_kept_without_trend = std::any_of(models.begin(), models.end(), is_of_kind);
    warnings.push_back((is_kept_without_trend ? kind + " with a trend is left out: " : whole_kind) +
                       reason);
  }

  /// Lists the runs of a round, and shares its progress among them by their numbers of steps.
  std::vector<run> plan_round(const std::vector<int>& draws, int warmup, double share) {
    std::vector<run> runs;
    double all_steps = 0;
    for (std::size_t k = 0; k < draws.size(); ++k) {
      if (draws[k] == 0) continue;
      const double steps = warmup + static_cast<double>(draws[k]) * options_.thin;
      runs.push_back({k, steps});
      all_steps += steps;
    }
    for (run& each : runs) each.progress *= share * progress_left_ / all_steps;
    progress_left_ *= 1 - share;
    return runs;
  }

  averaged_part execute(const run& planned, sampler_options options, std::uint64_t seed) {
    double reported = 0;
    options.progress = [&](double done) {
      const double gain = done - reported;
      reported = done;
      return meter_.advance(planned.progress * gain);
    };
    stream rng(seed);
    return part_of(sample_posterior(models[planned.model], priors[planned.model], rng, options));
  }

  /// The first round appends the parts in order, and a later one replaces some.
  void keep(std::size_t model, averaged_part part) {
    if (model < parts.size()) {
      parts[model] = std::move(part);
    } else {
      parts.push_back(std::move(part));
    }
  }

  const char* function_;
  const sampler_options& options_;
  progress_meter meter_;
  double progress_left_ = 1;
};

}  // namespace gevchain::detail
