// gevchain-analyze: from a file to fits, forecasts and a report.
#include <csignal>
#include <iostream>
#include <numeric>

#include "common/output_file.hpp"
#include "common/progress_bar.hpp"
#include "common/utf8.hpp"
#include "document.hpp"

namespace analyze {
namespace {

void check_destinations(const settings& s) {
  for (const std::string& output : {s.report, s.save_draws}) {
    for (const std::string& input : {s.path, s.read.covariate_file}) {
      if (!output.empty() && !input.empty() &&
          common::same_file(output, input == "-" ? "/dev/stdin" : input))
        throw std::runtime_error("will not write " + output + ": it is the input");
    }
  }
  if (!s.report.empty() && !s.save_draws.empty() && common::same_file(s.report, s.save_draws)) {
    throw std::runtime_error("--report and --save-draws name the same file");
  }
}

// The reader knows only the file's own columns.
input with_time_covariate(input data, const settings& s) {
  std::vector<double> times(data.values.size());
  std::iota(times.begin(), times.end(), static_cast<double>(data.first_time));
  const std::vector<std::string> names = s.covariates.all();
  for (std::ptrdiff_t k = 0; k < std::ssize(names); ++k) {
    if (names[k] != time_covariate) continue;
    data.covariate_names.insert(data.covariate_names.begin() + k, time_covariate);
    data.covariates.insert(data.covariates.begin() + k, times);
  }
  return data;
}

void run(const settings& s) {
  check_destinations(s);
  std::optional<common::output_file> report;
  std::optional<common::output_file> draws;
  if (!s.report.empty()) report.emplace(s.report);
  if (!s.save_draws.empty()) draws.emplace(s.save_draws);

  const input data = [&] {
    const std::string bytes = read_bytes(s.path);  // first, as someone may be typing them
    const common::progress_bar working("reading");
    return with_time_covariate(read_input(bytes, s.read), s);
  }();
  for (const std::string& note : data.notes) std::cerr << "note: " << note << '\n';
  const results found = run_analysis(data, s);
  for (const std::string& note : found.notes) std::cerr << "note: " << note << '\n';
  json warnings = found.document["warnings"];
  if (s.json) {
    for (const std::string& warning : found.restated) warnings.push_back(warning);
    json whole = found.document;
    whole["warnings"] = warnings;
    std::cout << whole.dump(2, ' ', false, json::error_handler_t::replace) << '\n';
    if (!data.dropped.empty())
      std::cerr << "note: blocks dropped: " << data.dropped.size() << "; input.dropped says why\n";
  } else {
    print_tables(std::cout, found.document, s.brief);
  }
  std::cout.flush();
  for (const json& warning : warnings)
    std::cerr << "warning: " << warning.get<std::string>() << '\n';
  if (draws) draws->write(found.draws_csv);
  if (report) report->write(html_report(found.document, found.drawings));
  common::finish_standard_output();
}

}  // namespace
}  // namespace analyze

int main(int argc, char** argv) {
  static_cast<void>(
      std::signal(SIGXFSZ, SIG_IGN));  // so that a full quota is a failed write, which cleans up
  std::optional<analyze::settings> s;
  try {
    int status = 0;
    s = analyze::parse_command_line(argc, argv, status);
    if (s) analyze::run(*s);
    return status;
  } catch (const analyze::input_error& error) {
    std::cerr << "error: " << (s->file == "-" ? "standard input" : s->file) << ": "
              << common::as_utf8(common::plain(error.what())) << '\n';
  } catch (const std::exception& error) {
    std::cerr << "error: " << common::as_utf8(common::plain(error.what())) << '\n';
  }
  return 1;
}
