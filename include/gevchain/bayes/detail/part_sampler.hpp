// Holds the models of an average, and samples their posteriors in rounds. `average_dependence`
// needs one round. `average_models` takes a short one first, and then spends draws where the weight
// is.
#pragma once

#include <gevchain/bayes/detail/importance_posterior.hpp>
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

  /// Makes each model try importance sampling first. One that is too hard for that gets the Markov
  /// chains from then on.
  void try_importance_sampling() { quick_.resize(models.size()); }

  /// Whether a model's next run is by importance sampling.
  bool is_quick(std::size_t model) const { return !quick_.empty() && !quick_[model].has_failed; }

  /// Samples each model afresh for its number of draws a chain, unless that is 0. The progress
  /// moves on by `share` of what is left. Returns false if the run was cancelled.
  template <class Generator>
  bool sample(const std::vector<int>& draws, double share, Generator& rng) {
    const std::vector<run> runs = plan_round(draws, share);
    const auto seeds = draw_seeds(rng, runs.size());
    const bool is_parallel_over_runs = are_many_and_even(runs);
    const int threads_over_runs = is_parallel_over_runs ? options_.threads : 1;
    const int threads_in_a_run = is_parallel_over_runs ? 1 : options_.threads;
    std::vector<std::optional<integrated_posterior>> results(models.size());
    parallel_for(runs.size(), threads_over_runs, [&](std::size_t i) {
      if (meter_.cancelled()) return;
      const sampler_options options{options_.chains, draws[runs[i].model], options_.warmup,
                                    options_.thin, threads_in_a_run};
      results[runs[i].model].emplace(execute(runs[i], options, seeds[i]));
    });
    // This is in order and on one thread, since the first part to need a prior's mass finds it.
    for (std::size_t k = 0; k < results.size(); ++k) {
      if (auto& result = results[k]) keep(k, part_of(std::move(*result), masses_));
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
  };

  /// A model's importance sampler, which its first run makes.
  struct quick_route {
    std::optional<importance_posterior> sampler;
    bool has_failed = false;
  };

  /// Whether threads had better take whole runs, of which the first is the longest. Within a run,
  /// about a third of the work has only one thread.
  bool are_many_and_even(const std::vector<run>& runs) const {
    double total = 0;
    for (const run& each : runs) total += each.progress;
    const auto threads = static_cast<double>(allowed_threads(options_.threads));
    return !runs.empty() && runs.front().progress < total * (1 + 2 / threads) / 3;
  }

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

  /// Lists the runs of a round from the longest, and shares its progress among them by their work.
  std::vector<run> plan_round(const std::vector<int>& draws, double share) {
    constexpr double work_of_chains = 3;  // for each draw, beside importance sampling
    std::vector<run> runs;
    double all_work = 0;
    for (std::size_t k = 0; k < draws.size(); ++k) {
      if (draws[k] == 0) continue;
      const double work = draws[k] * (is_quick(k) ? 1 : work_of_chains);
      runs.push_back({k, work});
      all_work += work;
    }
    for (run& each : runs) each.progress *= share * progress_left_ / all_work;
    progress_left_ *= 1 - share;
    std::sort(runs.begin(), runs.end(), [](const run& a, const run& b) {
      return a.progress != b.progress ? a.progress > b.progress : a.model < b.model;
    });
    return runs;
  }

  posterior execute(const run& planned, sampler_options options, std::uint64_t seed) {
    // If the chains take over, they start their own count again, so only a new high is a gain.
    double reported = 0;
    options.progress = [&](double done) {
      const double gain = std::max(0.0, done - reported);
      reported += gain;
      return meter_.advance(planned.progress * gain);
    };
    const std::size_t k = planned.model;
    stream rng(seed);
    if (is_quick(k)) {
      std::optional<importance_posterior>& sampler = quick_[k].sampler;
      if (!sampler) sampler.emplace(models[k], priors[k]);
      if (std::optional<posterior> p = sampler->sample(options, rng())) return std::move(*p);
      quick_[k].has_failed = true;
      // The chains' draws are worth less each, and a short run of them needs no long warm-up.
      options.draws = std::max(options.draws, std::min(options_.draws, 2000 / options.chains));
      if (options.draws < options_.draws) options.warmup = std::min(options.warmup, options.draws);
    }
    return sample_posterior(models[k], priors[k], rng, options);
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
  std::vector<quick_route> quick_;  // one for each model, or none if all get the chains
  prior_masses masses_;
};

}  // namespace gevchain::detail
