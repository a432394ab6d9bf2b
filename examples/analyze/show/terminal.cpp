#include <sstream>
#include <utility>

#include "summary.hpp"

namespace analyze {
namespace {

void print_wrapped(std::ostream& out, const std::string& text, const std::string& indent = "") {
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word; line.append(line.empty() ? indent : " ").append(word)) {
    if (!line.empty() && line.size() + word.size() >= 96) out << std::exchange(line, "") << '\n';
  }
  out << line << '\n';
}

}  // namespace

void print_tables(std::ostream& out, const json& document, bool brief) {
  const summary s(document);
  const auto section = [&](const std::string& title, const common::table& rows,
                           std::size_t labels = 1) {
    if (rows.empty()) return;
    print_wrapped(out << '\n', title);
    common::print_table(out, rows, labels);
  };
  const auto noted_section = [&](const std::string& title, const noted_table& t,
                                 std::size_t labels = 1) {
    section(title, t.rows, labels);
    for (const std::string& note : t.footnotes()) print_wrapped(out, note, "  ");
  };
  for (const std::string& line : s.reading()) print_wrapped(out, line);
  out << '\n';
  for (const auto& [question, reply] : s.answer())
    print_wrapped(out << question << '\n', reply, "  ");
  noted_section(s.comparison_caption(), s.comparison());
  section("The weight of each model in the average", s.weights());
  section("Outlook, with the parameters integrated out", s.predictive_outlook());
  if (brief && s.predictive_outlook().empty()) section("Outlook, at the estimates", s.outlook());
  if (brief) return;

  print_wrapped(out << '\n', "M2 and M4 have a trend, and M3 and M4 " +
                                 document["family"].get<std::string>() + " dependence. " +
                                 s.sign_note());
  section("Empirical chi, above the 0.95 quantile", s.chi());
  section("L-moment estimates of one GEV for all blocks", s.l_moments(), 0);
  section("Maximum likelihood, with standard errors", s.fits());
  noted_section("95% intervals of the parameters", s.parameter_intervals());
  section("Likelihood-ratio tests of dependence", s.tests(), 2);
  noted_section("The tail, with 95% intervals", s.tail());
  section("The extremal index without a model", s.clusters(), 0);
  noted_section(s.levels_caption(), s.levels());
  section(s.forecast_caption(), s.forecast());
  section("Outlook, at the estimates", s.outlook());
  section("Chi by lag and by threshold u, with 95% bands", s.chi_bands(), 0);
  noted_section(s.stability_caption(), s.stability(), 0);
  section("Families and orders", s.families(), 2);
  section("Posteriors, ranked by DIC", s.criteria(), 2);
  section("Posterior of " + s.best(), s.posterior());
}

}  // namespace analyze
