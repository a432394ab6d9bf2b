// gevchain-study: the paper's simulation study, and one of the recommended analysis.
#include <optional>

#include "common/command_line.hpp"
#include "common/format.hpp"
#include "common/output_file.hpp"
#include "common/progress_bar.hpp"
#include "study.hpp"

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

}  // namespace
}  // namespace study

int main(int argc, char** argv) try {
  study::settings s;
  bool as_json = false;
  bool recommended = false;
  std::string figure;
  CLI::App app("Repeats Russell and Huang's simulation study, or tries the recommended analysis.",
               "gevchain-study");
  common::complain_in_utf8(app);
  app.set_version_flag("--version", "gevchain-study " GEVCHAIN_VERSION);
  app.footer(
      "Examples:\n  gevchain-study --series 2000 --figure intervals.svg\n"
      "  gevchain-study --recommended --series 100 --lengths 50 --shapes=-0.1,0.3");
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
  CLI11_PARSE(app, argc, argv);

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
