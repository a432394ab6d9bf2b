// Many series on threads, such as the cells of a climate grid. No series can spoil another.
#pragma once

#include <gevchain/bayes/posterior.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain {

/// The columns of an Eigen matrix, or a random-access range of series, whose lengths may differ.
/// Those in a range may hold `censored_block`s.
template <class C>
concept series_collection = detail::eigen_expression<C> ||
    (detail::indexed_range<C>&& any_series<detail::element_t<C>>);

/// How to work through many series.
struct batch_options {
  int threads = 0;               ///< 0 is one for each core. The results do not depend on it.
  progress_callback progress{};  ///< Optional; returns false to cancel.
};

/// What became of one series.
enum class series_status {
  ok,             ///< It has a result, and a fit or a posterior has converged.
  not_converged,  ///< It has a fit or a posterior that did not.
  invalid,        ///< It cannot be fitted: it is empty, too short, constant or infinite.
  failed,         ///< Something else was thrown.
  cancelled       ///< The run ended before its turn.
};

/// The result for one series.
template <class Result>
struct series_outcome {
  series_status status = series_status::cancelled;  ///< See `series_status`.
  std::optional<Result> result{};                   ///< Present if `ok` or `not_converged`.
  std::string message{};                            ///< What was thrown, if anything was.
};

namespace detail {

template <series_collection C>
std::size_t series_count(const C& all) {
  if constexpr (eigen_expression<C>) {
    return to_size(all.cols());
  } else {
    return std::ranges::size(all);
  }
}

template <series_collection C>
auto series_at(const C& all, std::size_t i) {
  if constexpr (eigen_expression<C>) {
    return to_vector("map_series", all.col(static_cast<Eigen::Index>(i)));
  } else if constexpr (series_like<element_t<C>>) {
    return to_vector("map_series", std::ranges::begin(all)[static_cast<std::ptrdiff_t>(i)]);
  } else {
    return to_blocks("map_series", std::ranges::begin(all)[static_cast<std::ptrdiff_t>(i)]);
  }
}

/// One series as a std::vector, of numbers or of blocks.
template <series_collection C>
using series_of_t = decltype(series_at(std::declval<const C&>(), 0));

/// Does one series' work, and records its result or what it threw.
template <class Result, class Work>
void record_outcome(series_outcome<Result>& outcome, Work work) {
  try {
    const Result& result = outcome.result.emplace(work());
    outcome.status = series_status::ok;
    if constexpr (requires { result.converged(); }) {
      if (!result.converged()) outcome.status = series_status::not_converged;
    }
  } catch (const std::invalid_argument& error) {
    outcome.status = series_status::invalid;
    outcome.message = error.what();
  } catch (const std::exception& error) {
    outcome.status = series_status::failed;
    outcome.message = error.what();
  }
}

}  // namespace detail

/// Applies a function to each series, from several threads at once. A std::exception that the
/// function throws becomes that series' status and message.
/// @param all The series, as the columns of an Eigen matrix or as a range of series.
/// @param analyze The function, called as `analyze(values, index)` with a std::vector of doubles or
///   of `censored_block`s. To keep memory small, return only the numbers that you need.
/// @param options The threads and the progress callback.
/// @return A std::vector with a `series_outcome` for each series, in order.
/// @throws std::invalid_argument if `threads` is negative.
template <series_collection C, std::invocable<const detail::series_of_t<C>&, std::size_t> Analyze>
auto map_series(const C& all, const Analyze& analyze, const batch_options& options = {}) {
  using result = std::invoke_result_t<const Analyze&, const detail::series_of_t<C>&, std::size_t>;
  std::vector<series_outcome<result>> outcomes(detail::series_count(all));
  // Neighbours go to one thread, so that threads do not write to one cache line.
  const std::size_t chunk = std::clamp<std::size_t>(outcomes.size() / 1024, 1, 32);
  detail::progress_meter meter(options.progress, static_cast<double>(outcomes.size()));
  detail::parallel_for((outcomes.size() + chunk - 1) / chunk, options.threads, [&](std::size_t c) {
    const std::size_t end = std::min(outcomes.size(), (c + 1) * chunk);
    for (std::size_t i = c * chunk; i < end; ++i) {
      if (meter.cancelled()) return;
      detail::record_outcome(outcomes[i], [&] { return analyze(detail::series_at(all, i), i); });
      meter.advance(1);
    }
  });
  return outcomes;
}

/// Calls `fit_mle` for each series, on threads.
/// @param all The series, as the columns of an Eigen matrix or as a range of series.
/// @param model The structure of the model, such as `m4()`.
/// @param options The threads and the progress callback.
/// @return An outcome for each series, in order. A bad series gets a status and does not throw.
/// @throws std::invalid_argument if `threads` is negative.
template <series_collection C>
std::vector<series_outcome<mle_fit>> fit_many(const C& all, const model_options& model,
                                              const batch_options& options = {}) {
  return map_series(
      all, [&](const auto& y, std::size_t /*i*/) { return fit_mle(y, model); }, options);
}

/// Calls `sample_posterior` for each series, on threads.
/// @param all The series, as the columns of an Eigen matrix or as a range of series.
/// @param model The structure of the model, such as `m4()`.
/// @param rng The generator that gives each series its seed.
/// @param sampler How much to sample. Its threads and its progress callback are ignored.
/// @param options The threads and the progress callback.
/// @param prior_of The function that gives each series' model its prior.
/// @return An outcome for each series, in order. A bad series gets a status and does not throw.
/// @throws std::invalid_argument if a count in `sampler` or `options` is too small.
template <series_collection C, std::uniform_random_bit_generator Generator>
std::vector<series_outcome<posterior>> sample_many(
    const C& all, const model_options& model, Generator& rng, sampler_options sampler = {},
    const batch_options& options = {},
    const std::function<prior(const gev_model&)>& prior_of = default_prior) {
  detail::check_options("sample_many", sampler);
  sampler.threads = 1;
  sampler.progress = nullptr;
  const auto seeds = detail::draw_seeds(rng, detail::series_count(all));
  const auto analyze = [&](const auto& y, std::size_t i) {
    const gev_model one(y, model);
    detail::stream own(seeds[i]);
    return sample_posterior(one, prior_of(one), own, sampler);
  };
  return map_series(all, analyze, options);
}

}  // namespace gevchain
