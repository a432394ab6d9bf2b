// gevchain-analyze: from a file to fits, forecasts and a report.
#include <csignal>
#include <iostream>

#include "common/output_file.hpp"
#include "common/progress_bar.hpp"
#include "common/utf8.hpp"
#include "document.hpp"
#include "read/each.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

void check_destinations(const settings& s) {
  const std::array<std::pair<std::string, std::string>, 3> outputs{
      {{"--report", s.report}, {"--save-draws", s.save_draws}, {"--table", s.table}}};
  for (const auto& [flag, output] : outputs) {
    if (output.empty()) continue;
    for (const std::string& input : {s.path, s.read.covariate_file}) {
      if (!input.empty() && common::same_file(output, input == "-" ? "/dev/stdin" : input))
        throw std::runtime_error("will not write " + output + ": it is the input");
    }
    for (const auto& [other_flag, other] : outputs) {
      if (flag < other_flag && !other.empty() && common::same_file(output, other))
        throw std::runtime_error(std::string(flag).append(" and ").append(other_flag) +
                                 " name the same file");
    }
  }
}

void print_notices(const char* kind, const notices& all) {
  for (const std::string& text : all) std::cerr << kind << ": " << text << '\n';
}

void print_json(const json& document) {
  std::cout << document.dump(2, ' ', false, json::error_handler_t::replace) << '\n';
}

// Calls `read` on the file's bytes, which come first, as someone may be typing them.
template <class Read>
auto read_file(const settings& s, Read read) {
  std::string bytes = read_bytes(s.path);
  const common::progress_bar working("reading");
  return read(std::move(bytes), s.read);
}

void analyse_one(const settings& s) {
  std::optional<common::output_file> report;
  std::optional<common::output_file> draws;
  std::optional<common::output_file> table;
  if (!s.report.empty()) report.emplace(s.report);
  if (!s.save_draws.empty()) draws.emplace(s.save_draws);
  if (!s.table.empty()) table.emplace(s.table);

  const input data = read_file(s, read_input);
  print_notices("note", data.notes);
  const results found = run_analysis(data, s);
  print_notices("note", found.notes);
  const json document = s.json ? found.whole() : found.document;
  if (s.json) {
    print_json(document);
    if (!data.dropped.empty())
      std::cerr << "note: blocks dropped: " << data.dropped.size() << "; input.dropped says why\n";
  } else {
    print_tables(std::cout, document, s.brief);
  }
  std::cout.flush();
  print_notices("warning", document["warnings"]);
  if (draws) draws->write(found.draws_csv);
  if (report) report->write(html_report(found.document, found.drawings));
  if (table) table->write(rows_csv({{data.value_column, found}}, s));
}

// Each sentence of the series once, behind the names of those that have it.
notices gathered_notices(const std::vector<series_results>& all,
                         const std::function<notices(const json&)>& notices_of) {
  notices texts;
  std::map<std::string, std::vector<std::string>> names;
  for (const series_results& one : all) {
    if (!one.found) continue;
    for (const std::string& text : notices_of(one.found->document)) {
      if (names[text].empty()) texts.push_back(text);
      names[text].push_back(printable(one.name));
    }
  }
  for (std::string& text : texts) {
    const std::vector<std::string>& own = names[text];
    const std::string count = own.size() > 5 ? " (" + std::to_string(own.size()) + " series)" : "";
    text.insert(0, common::some_of(own, 5) + count + ": ");
  }
  return texts;
}

json each_json(const network& file, const std::vector<series_results>& all) {
  json each = json::array();
  for (const series_results& one : all) {
    each.push_back({{"name", one.name}});
    each.back().update(one.found ? one.found->whole() : json{{"error", one.error}});
  }
  return {{"each", std::move(each)}, {"notes", file.notes}, {"warnings", file.warnings}};
}

void analyse_each(const settings& s) {
  std::optional<common::output_file> table;
  if (!s.table.empty()) table.emplace(s.table);
  const network file = read_file(s, read_each);
  print_notices("note", file.notes);
  const std::vector<series_results> all = run_each(file, s);
  const auto fails_alike = [&](const series_results& one) {
    return !one.found && one.error == all.front().error;
  };
  // Then the fault is that of the file, or of a flag.
  if (std::all_of(all.begin(), all.end(), fails_alike)) throw input_error(all.front().error);

  print_notices("note", gathered_notices(all, [](const json& document) {
                  notices notes = document["input"]["notices"];
                  for (const json& note : document["notes"]) notes.push_back(note);
                  return notes;
                }));
  if (s.json) {
    print_json(each_json(file, all));
  } else {
    print_rows(std::cout, all, s);
  }
  std::cout.flush();
  print_notices("warning", file.warnings);
  print_notices("warning", gathered_notices(all, [](const json& document) -> notices {
                  return document["warnings"];
                }));
  if (table) table->write(rows_csv(all, s));
  const auto failures =
      std::count_if(all.begin(), all.end(), [](const series_results& one) { return !one.found; });
  if (failures == std::ssize(all))
    throw input_error("no series could be analysed, for the reasons that stand in their rows");
  if (failures > 0)
    std::cerr << "warning: " << failures << " of the " << all.size()
              << " series could not be analysed\n";
}

void run(const settings& s) {
  check_destinations(s);
  (s.has_many_series() ? analyse_each : analyse_one)(s);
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
