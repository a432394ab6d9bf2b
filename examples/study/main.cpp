// gevchain-study: the paper's simulation study, one of the recommended analysis, and hindcasts.
#include <optional>

#include "common/command_line.hpp"
#include "common/format.hpp"
#include "common/output_file.hpp"
#include "common/progress_bar.hpp"
#include "hindcast.hpp"
#include "read/input.hpp"

namespace study {
namespace {

void warn(const json& j) {
  int unsettled = 0;
  for (const json& cell : j.value("cells", json())) unsettled += cell["not_converged"].get<int>();
  for (const json& process : j.value("not_converged", json())) {
    for (const json& count : process) unsettled += count.get<int>();
  }
  if (unsettled > 0)
    std::cerr << "warning: " << unsettled
              << " runs did not converge; their intervals are counted as they are\n";
  if (j.value("chi_undefined", 0) > 0)
    std::cerr << "warning: " << j["chi_undefined"]
              << " values of chi do not exist, and are left out of their means\n";
}

// Adds --hindcast and the flags that go with it, and returns it.
CLI::Option* add_hindcast_flags(CLI::App& app, std::string& path, hindcast_settings& s) {
  auto* const mode = app.add_option("--hindcast", path,
                                    "Fit the past of each station in this table of station, year "
                                    "and value, and judge the years that followed")
                         ->option_text("FILE");
  app.add_flag("--minima", s.minima, "Its values are minima")->needs(mode);
  app.add_flag("--log", s.logarithmic, "Fit their logarithms")->needs(mode);
  common::add_option(app, "--first-cut", s.first_cut, "The years before the first cut [30]")
      ->check(CLI::Range(10, 100'000))
      ->needs(mode);
  common::add_option(app, "--every", s.every, "The years between cuts [5]")
      ->check(CLI::Range(1, 100'000))
      ->needs(mode);
  common::add_option(app, "--draws", s.draws, "The draws for each of 4 chains [300]")
      ->check(CLI::Range(250, 100'000))
      ->needs(mode);
  return mode;
}

void hindcast_file(const std::string& path, const hindcast_settings& s, bool as_json) try {
  std::vector<std::string> warnings;
  const std::vector<station> stations = read_stations(path, s, warnings);
  const std::vector<hindcast> cuts = [&] {
    common::progress_bar bar("fitting", true);
    return run_hindcasts(stations, s, std::ref(bar));
  }();
  int unsettled = 0;
  for (const hindcast& cut : cuts) {
    if (cut.error.empty()) {
      unsettled += cut.converged ? 0 : 1;
    } else {
      warnings.push_back(stations[cut.station].name + " up to " + std::to_string(cut.last_year) +
                         " is left out: " + cut.error);
    }
  }
  if (unsettled > 0)
    warnings.push_back(std::to_string(unsettled) +
                       " averages did not converge, and are counted as they are");
  json document = summarize(cuts, stations, s);
  if (document["stations"] == 0) throw analyze::input_error(warnings.back());
  document["warnings"] = warnings;
  if (as_json) {
    std::cout << document.dump(2) << '\n';
  } else {
    print_hindcasts(document);
  }
  for (const std::string& warning : warnings) std::cerr << "warning: " << warning << '\n';
  common::finish_standard_output();
} catch (const analyze::input_error& error) {
  throw std::runtime_error(path + ": " + error.what());
}

}  // namespace
}  // namespace study

int main(int argc, char** argv) try {
  study::settings s;
  bool as_json = false;
  bool recommended = false;
  std::string figure;
  CLI::App app(
      "Repeats Russell and Huang's simulation study, or tries the recommended analysis on "
      "simulated series or on real stations.",
      "gevchain-study");
  common::complain_in_utf8(app);
  app.set_version_flag("--version", "gevchain-study " GEVCHAIN_VERSION);
  app.footer(
      "Examples:\n  gevchain-study --series 2000 --figure intervals.svg\n"
      "  gevchain-study --recommended --series 100 --lengths 50 --shapes=-0.1,0.3\n"
      "  gevchain-study --hindcast examples/data/simulated_gauges.csv");
  common::add_option(app, "--series", s.series, "Series from each process [400]")
      ->check(CLI::Range(1, 1'000'000));
  auto* const blocks = common::add_option(app, "--blocks", s.blocks, "Blocks in each series [100]")
                           ->check(CLI::Range(10, 100'000));
  auto* const mode =
      app.add_flag("--recommended", recommended,
                   "Try the answer of gevchain-analyze at each length, process and shape");
  common::add_option(app, "--lengths", s.lengths, "Its numbers of blocks [25,50,100]")
      ->delimiter(',')
      ->check(CLI::Range(10, 100'000))
      ->needs(mode)
      ->excludes(blocks);
  common::add_option(app, "--shapes", s.shapes, "Its shapes [-0.5,-0.3,-0.1,0.1,0.3,0.5]")
      ->delimiter(',')
      ->check(CLI::Range(-0.9, 0.9))
      ->needs(mode);
  std::vector<std::string> known;
  known.reserve(study::processes.size());
  for (const study::label& process : study::processes) known.emplace_back(process.key);
  common::add_option(
      app, "--processes", s.processes,
      "Processes to simulate [the first four; with --recommended, all but husler_reiss and trend]")
      ->delimiter(',')
      ->check(CLI::IsMember(known));
  common::add_option(app, "--seed", s.seed,
                     "One seed gives one result at any number of threads [1]");
  common::add_option(app, "--threads", s.threads, "Threads [one for each core]")
      ->check(CLI::Range(0, 1024));
  app.add_flag("--json", as_json, "Print one JSON document");
  app.add_option("--figure", figure,
                 "Draw the first 20 centred intervals, or with --recommended the coverage")
      ->option_text("FILE.svg");
  std::string stations;
  study::hindcast_settings hindcasts;
  auto* const hindcast = study::add_hindcast_flags(app, stations, hindcasts);
  hindcast->excludes("--series", "--blocks", "--recommended", "--processes", "--figure");
  CLI11_PARSE(app, argc, argv);

  if (hindcast->count() > 0) {
    hindcasts.seed = s.seed;
    hindcasts.threads = s.threads;
    study::hindcast_file(stations, hindcasts, as_json);
    return 0;
  }

  if (blocks->count() > 0) s.lengths = {s.blocks};
  if (recommended && app.count("--processes") == 0) {
    s.processes = known;
    std::erase_if(s.processes,
                  [](const auto& key) { return key == "husler_reiss" || key == "trend"; });
  }

  std::optional<common::output_file> output;
  if (!figure.empty()) output.emplace(figure);
  study::json document;
  std::string drawing;
  if (common::progress_bar bar("sampling", true); recommended) {
    document = study::summarize(study::run_recommended(s, std::ref(bar)), s);
    drawing = study::coverage_figure(document);
  } else {
    const study::results found = study::run(s, std::ref(bar));
    document = study::summarize(found, s);
    drawing = study::figure(found);
  }
  if (as_json) {
    std::cout << document.dump(2) << '\n';
  } else {
    (recommended ? study::print_recommended : study::print_paper)(document);
  }
  study::warn(document);
  if (output) output->write(drawing);
  common::finish_standard_output();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "error: " << common::as_utf8(common::plain(error.what())) << '\n';
  return 1;
}
