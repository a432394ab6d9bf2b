// The analysis of every series in a file, with a thread for each.
#include "read/each.hpp"

#include "common/progress_bar.hpp"
#include "common/utf8.hpp"
#include "context.hpp"

namespace analyze {

std::vector<series_results> run_each(const network& all, const settings& chosen) {
  namespace detail = gevchain::detail;
  settings own = chosen;
  const std::size_t threads = detail::allowed_threads(chosen.threads);
  own.threads = static_cast<int>(std::max<std::size_t>(threads / all.series.size(), 1));

  common::progress_bar bar(std::to_string(all.series.size()) + " series");
  bar.hide_others();
  const gevchain::progress_callback progress = std::ref(bar);
  detail::progress_meter meter(progress, static_cast<double>(all.series.size()));
  std::vector<series_results> found(all.series.size());
  detail::parallel_for(found.size(), chosen.threads, [&](std::size_t i) {
    found[i].name = all.series[i].name;
    try {
      found[i].found = run_analysis(all.series[i].read(), own);
    } catch (const std::exception& error) {
      found[i].error = common::as_utf8(common::plain(error.what()));
    }
    meter.advance(1);
  });
  return found;
}

}  // namespace analyze
