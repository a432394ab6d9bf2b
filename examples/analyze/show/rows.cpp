// One row for each series, as a table for the terminal and as CSV.
#include <sstream>

#include "read/cells.hpp"
#include "read/text.hpp"
#include "summary.hpp"

namespace analyze {
namespace {

std::vector<std::string> period_keys(const settings& s) {
  std::vector<std::string> keys;
  for (const double period : s.return_periods) {
    const std::string key = common::significant(period, 13);
    if (std::count(keys.begin(), keys.end(), key) == 0) keys.push_back(key);
  }
  return keys;
}

std::vector<std::string> finding_codes(const json& document) {
  std::vector<std::string> codes;
  for (const json& finding : document["findings"]) codes.push_back(finding["code"]);
  return codes;
}

// Why a series has no answer, or nothing if it has one.
std::string failure_of(const series_results& one) {
  if (!one.found) return one.error;
  const json& document = one.found->document;
  if (summary(document).has_answer()) return "";
  for (const json& finding : document["findings"]) return finding["message"];
  return document["warnings"].empty() ? "no fit converged"
                                      : document["warnings"].back().get<std::string>();
}

// A spreadsheet would run =A1 as a formula, and turn 007 and Mar-1 into a number and a date. An
// apostrophe keeps such a name as text. A plain whole number comes through unchanged without one.
std::string spreadsheet_text(const std::string& name) {
  const bool is_plain_number =
      name.size() < 12 && !name.starts_with('0') && std::all_of(name.begin(), name.end(), is_digit);
  if (name.empty() || is_plain_number) return name;
  const bool starts_as_word = is_letter(name[0]) || static_cast<unsigned char>(name[0]) >= 0x80;
  const std::size_t word_end = std::find_if_not(name.begin(), name.end(), is_letter) - name.begin();
  const bool is_date = word_end < name.size() && parse_month_name(name.substr(0, word_end));
  const bool is_safe = starts_as_word && !is_date && !is_one_of(name, {"true", "false"});
  return is_safe ? name : '\'' + name;
}

std::string number_cell(const json& value) {
  return std::isfinite(number(value)) ? common::significant(number(value), 7) : "";
}

// What must be known of a row's levels. One that is held at a limit would pass for an estimate.
std::vector<std::string> level_notes(const summary& s, bool with_limits) {
  std::vector<std::string> notes;
  const auto add = [&](const std::string& note) {
    if (!note.empty() && std::count(notes.begin(), notes.end(), note) == 0) notes.push_back(note);
  };
  for (const json& level : at(s.leading(), "return_levels")) {
    add(note_of(level, true));
    for (const char* key : {"estimate", "lower", "upper", "predictive"}) {
      const auto limit = s.limit_at(at(level, key));
      if (with_limits && limit) add("a level at the limit means " + *limit);
    }
  }
  return notes;
}

std::vector<std::string> number_cells(const json& document,
                                      const std::vector<std::string>& periods) {
  const summary s(document);
  const json& times = document["series"]["time"];
  std::vector<std::string> row{s.block_name(times.front()), s.block_name(times.back()),
                               document["n"].dump(), s.block_name(document["return_level_time"])};
  for (const std::string& period : periods) {
    for (const char* key : {"estimate", "lower", "upper", "predictive"})
      row.push_back(number_cell(at(s.leading(), "return_levels", period, key)));
  }
  for (const char* key : {"probability_of_dependence", "probability_of_trend"})
    row.push_back(number_cell(at(s.leading(), key)));
  const bool has_converged = s.has_answer() && at(s.leading(), "converged") != false;
  row.insert(row.end(), {s.is_averaged() ? "average" : s.best(), has_converged ? "TRUE" : "FALSE",
                         common::joined(finding_codes(document), " "),
                         common::csv_quoted(common::joined(level_notes(s, true), "; "))});
  return row;
}

std::vector<std::string> shown_cells(const json& document, const std::vector<std::string>& periods,
                                     bool has_probabilities, bool has_model) {
  const summary s(document);
  const json& times = document["series"]["time"];
  const char* const joint = times.front().dump() == s.block_name(times.front()) ? "-" : " to ";
  std::vector<std::string> row{s.block_name(times.front()) + joint + s.block_name(times.back()),
                               document["n"].dump()};
  for (const std::string& period : periods) {
    const json& level = at(s.leading(), "return_levels", period);
    const bool exists = !std::isnan(number(at(level, "estimate")));
    row.push_back(exists ? s.level(level["estimate"]) + " (" + s.range(level) + ')' : "-");
  }
  for (const char* key : {"probability_of_dependence", "probability_of_trend"}) {
    if (has_probabilities) row.push_back(common::fixed(number(at(s.leading(), key)), 2));
  }
  if (has_model) row.push_back(s.is_averaged() ? "average" : s.best());
  return row;
}

// What a row says against its own figures.
std::string remark_on(const series_results& one) {
  if (const std::string failure = failure_of(one); !failure.empty() || !one.found)
    return "no answer: " + failure;
  const json& document = one.found->document;
  std::vector<std::string> remarks = finding_codes(document);
  const summary s(document);
  if (at(s.leading(), "converged") == false) remarks.emplace_back("not converged");
  for (const std::string& note : level_notes(s, false)) remarks.push_back(note);
  return common::joined(remarks);
}

}  // namespace

void print_rows(std::ostream& out, const std::vector<series_results>& all, const settings& s) {
  const auto any_is = [&](bool averaged) {
    return std::any_of(all.begin(), all.end(), [&](const series_results& one) {
      return one.found && summary(one.found->document).is_averaged() == averaged;
    });
  };
  const bool has_probabilities = any_is(true);
  const bool has_model = any_is(false);
  const auto first = std::find_if(all.begin(), all.end(),
                                  [](const series_results& one) { return one.found.has_value(); });
  const std::string unit =
      first == all.end() ? "block" : summary(first->found.value().document).period_unit();
  const std::vector<std::string> periods = period_keys(s);
  common::table rows{{"name", unit + 's', "n"}};
  for (const std::string& period : periods)
    rows[0].push_back(std::string(period).append("-").append(unit).append(" level"));
  if (has_probabilities) rows[0].insert(rows[0].end(), {"dependence", "trend"});
  if (has_model) rows[0].emplace_back("model");
  for (const series_results& one : all) {
    rows.emplace_back(1, printable(one.name));
    if (!one.found) continue;
    const auto cells = shown_cells(one.found->document, periods, has_probabilities, has_model);
    rows.back().insert(rows.back().end(), cells.begin(), cells.end());
  }

  out << "The return levels are for "
      << (s.at ? std::to_string(*s.at) : "the next " + unit + " of each series")
      << ", with 95% intervals.\n";
  if (has_probabilities) out << "Under dependence and trend stand their probabilities.\n";
  out << '\n';
  std::istringstream lines(gevchain::detail::aligned(rows, 1));
  std::string line;
  std::getline(lines, line);
  out << line << "  findings\n";
  for (const series_results& one : all) {
    std::getline(lines, line);
    const std::string remark = remark_on(one);
    out << line << (remark.empty() ? "" : "  ") << remark << '\n';
  }
  const bool has_findings = std::any_of(all.begin(), all.end(), [](const series_results& one) {
    return one.found && !one.found->document["findings"].empty();
  });
  if (!has_findings) return;
  out << "\nA finding is a reason not to trust its row. To read its cure, analyse that series "
         "alone "
         "with "
      << (s.read.each.empty() ? "--value NAME" : "--where " + for_shell(s.read.each + "=NAME"))
      << ".\n";
}

std::string rows_csv(const std::vector<series_results>& all, const settings& s) {
  const std::vector<std::string> periods = period_keys(s);
  std::vector<std::string> header{"name", "first", "last", "n", "return_level_time"};
  for (const std::string& period : periods) {
    for (const char* ending : {"", "_lower", "_upper", "_predictive"})
      header.push_back("return_level_" + period + ending);
  }
  header.insert(header.end(), {"probability_of_dependence", "probability_of_trend", "model",
                               "converged", "findings", "note", "error"});
  std::string text = common::joined(header, ",") + '\n';
  for (const series_results& one : all) {
    std::vector<std::string> row;
    if (one.found) row = number_cells(one.found->document, periods);
    row.insert(row.begin(), common::csv_quoted(spreadsheet_text(one.name)));
    row.resize(header.size());
    if (const std::string failure = failure_of(one); !failure.empty())
      row.back() = common::csv_quoted(spreadsheet_text(failure));
    text += common::joined(row, ",") + '\n';
  }
  return text;
}

}  // namespace analyze
