#include <filesystem>

#include "figures.hpp"
#include "summary.hpp"

namespace analyze {
namespace {

using common::escaped;

constexpr const char* style = R"(
body{margin:0;color:#1f2937;background:#fff;font:16px/1.55 system-ui,-apple-system,"Segoe UI",sans-serif}
main{max-width:960px;margin:0 auto;padding:32px 20px 48px;overflow-wrap:anywhere}
h1{font-size:1.8rem;line-height:1.2;margin:0}
h2{font-size:1.25rem;margin:44px 0 6px;padding-top:16px;border-top:1px solid #dde1e7}
.lead,figcaption,.note,footer{color:#566070}
.lead{margin:6px 0 22px}
figcaption,.note,footer{font-size:.875rem}
.answer{display:grid;grid-template-columns:1fr 1fr;gap:12px}
.answer div{background:#f1f6fb;border-radius:8px;padding:14px 16px}
.answer div:first-child:nth-last-child(odd){grid-column:1/-1}
.answer h3{font-size:1rem;margin:0 0 4px;color:#14578c}
.answer p{margin:0}
.warnings{background:#fff6e8;border-left:4px solid #d55e00;padding:10px 16px;margin:0 0 16px}
.warnings p{margin:4px 0}
.warnings ul{margin:4px 0;padding-left:20px}
figure{margin:16px 0;break-inside:avoid}
svg{width:100%;height:auto;display:block}
.pair{display:grid;grid-template-columns:1fr 1fr;gap:0 28px}
.small{display:grid;grid-template-columns:repeat(auto-fill,minmax(270px,1fr));gap:8px 20px;margin:12px 0}
.narrow{display:none}
.scroll{overflow-x:auto;margin:6px 0 18px;background:linear-gradient(270deg,#fff 50%,#fff0) right/48px 100%
no-repeat local,linear-gradient(270deg,#0003,#0000) right/12px 100% no-repeat}
.caption{font-weight:600;font-size:.95rem;margin:20px 0 0}
table{border-collapse:collapse;width:100%;font-size:.9rem;font-variant-numeric:tabular-nums}
th,td{padding:5px 10px;text-align:right;white-space:nowrap;border-bottom:1px solid #e8ebef}
th{border-bottom-color:#8a94a3}
.label{text-align:left}
tr>:first-child{position:sticky;left:0;background:#fff;padding-left:0}
footer{margin-top:40px}
@media(max-width:640px){.answer,.pair{grid-template-columns:1fr}.wide{display:none}.narrow{display:block}
main{padding:20px 14px}h1{font-size:1.4rem}table{font-size:.82rem}th,td{padding:5px 6px;white-space:normal;overflow-wrap:normal}}
)";

std::string element(const std::string& tag, const std::string& html,
                    const std::string& css_class = "") {
  return '<' + tag + (css_class.empty() ? "" : " class=\"" + css_class + '"') + '>' + html + "</" +
         tag + ">\n";
}

std::string text(const std::string& tag, const std::string& content,
                 const std::string& css_class = "") {
  return element(tag, escaped(content), css_class);
}

std::string captioned(const std::string& caption, const common::table& rows,
                      std::size_t labels = 1) {
  std::string body;
  for (const auto& row : rows) {
    std::string cells;
    for (std::size_t j = 0; j < row.size(); ++j)
      cells += text(body.empty() ? "th" : "td", row[j], j < labels ? "label" : "");
    body += element("tr", cells);
  }
  return rows.empty()
             ? ""
             : text("p", caption, "caption") + element("div", element("table", body), "scroll");
}

std::string captioned(const std::string& caption, const noted_table& t, std::size_t labels = 1) {
  std::string html = captioned(caption, t.rows, labels);
  for (const std::string& note : t.footnotes()) html += text("p", note, "note");
  return html;
}

std::string figure(const common::plot& p, const std::string& caption) {
  return element("figure", p.svg(420, 290) + text("figcaption", caption));
}

// Drawn twice, so that its text stays legible on a phone.
std::string wide_figure(const common::plot& p, const std::string& caption) {
  return element("figure", p.svg(900, 360, R"(class="wide")") +
                               p.svg(380, 310, R"(class="narrow")") + text("figcaption", caption));
}

std::string opening(const json& document, const summary& s) {
  std::string warnings;
  for (const json& warning : document["warnings"]) warnings += text("li", warning);
  std::string notes;
  for (const json& notice : at(document, "input", "notices"))
    notes += text("li", "In reading the file: " + notice.get<std::string>());
  for (const json& note : document["notes"]) notes += text("li", note);
  std::string doubts;
  std::string cards;
  for (const auto& [question, reply] : s.answer()) {
    if (question == summary::trust_question) {
      doubts = element("section", text("strong", question) + text("p", reply), "warnings");
    } else {
      cards += element("div", text("h3", question) + text("p", reply));
    }
  }
  return doubts +
         (warnings.empty()
              ? ""
              : element("section", text("strong", "Warnings") + element("ul", warnings),
                        "warnings")) +
         element("section", cards, "answer") +
         (notes.empty()
              ? ""
              : element("section", text("strong", "Notes") + element("ul", notes), "note")) +
         captioned("The weight of each model in the average", s.weights());
}

std::string series_section(const json& document, const json& drawings, const summary& s) {
  const json& fit = at(drawings, "fit");
  const json& forecast = at(drawings, "forecast");
  std::string caption = s.has_threshold() ? "Each point is a day beyond the threshold."
                        : fit.is_null()   ? "No model has a fit to draw."
                                          : "The median is that of the answer, " + s.source() + '.';
  if (!forecast.is_null()) {
    caption +=
        s.is_averaged()
            ? " The forecast includes the uncertainty of the parameters."
            : " Without a posterior, the forecast leaves out the uncertainty of the parameters.";
  }
  return text("h2", "The series") + wide_figure(series_plot(document, fit, forecast), caption) +
         text("p", common::joined(s.reading(), " "), "note");
}

std::string dependence_section(const json& checks, const summary& s) {
  if (checks.is_null() || s.has_threshold()) return "";
  return text("h2", "Dependence") +
         text("p",
              "Chi is the chance that a block is extreme, given that an earlier one was. Points "
              "above the grey band are more than independent blocks with the same fitted margins "
              "would show. The line is that of " +
                  checks["model"].get<std::string>() + " at its estimates.") +
         element("div",
                 figure(chi_plot(checks["chi_by_lag"], "lag"),
                        "By lag, beyond the blocks' " + checks["chi_by_lag"][0]["u"].dump() +
                            " quantile.") +
                     figure(chi_plot(checks["chi_by_threshold"], "u"), "At lag 1, by threshold."),
                 "pair") +
         captioned("Likelihood-ratio tests", s.tests(), 2);
}

std::string threshold_section(const json& document, const summary& s) {
  const json& checks = at(document, "checks");
  if (checks.is_null() || !s.has_threshold()) return "";
  const std::string level =
      common::significant(number(checks["stability"]["period"])) + "-year level";
  return text("h2", "The threshold") +
         text("p",
              "Where the model holds, the estimates stay level as the threshold moves further out, "
              "apart from their growing noise. A drift at the chosen threshold means that it is "
              "too mild.") +
         element("div",
                 figure(stability_plot(document, "xi", "xi"), "The shape.") +
                     figure(stability_plot(document, "return_level", level), "The " + level + '.') +
                     figure(stability_plot(document, "threshold_index", "extremal index"),
                            "The extremal index, which is one over the mean size of a cluster.") +
                     figure(chi_plot(checks["chi_by_lag"], "lag"),
                            "The chance of an exceedance some days after another, at the chosen "
                            "threshold."),
                 "pair") +
         captioned(s.stability_caption(), s.stability(), 0) +
         captioned("The tail, with 95% intervals", s.tail()) +
         captioned("The extremal index without a model", s.clusters(), 0) +
         captioned("Likelihood-ratio tests", s.tests(), 2);
}

std::string model_section(const json& document, const summary& s) {
  return text("h2", "The models") +
         text("p",
              "M1 takes the blocks as independent, and M2 adds a linear trend in the location. M3 "
              "and M4 are the same with " +
                  document["family"].get<std::string>() +
                  " dependence from block to block. A lower criterion is better.") +
         text("p",
              "The location is mu0 + mu1 t, the scale sigma and the shape xi. " + s.sign_note() +
                  (document["family"] == "logistic"
                       ? " alpha runs from 1, which is independence, down to 0."
                       : ""),
              "note") +
         captioned("Ranked by DIC", s.criteria(), 2) +
         captioned("Maximum likelihood, with standard errors", s.fits()) +
         captioned("95% intervals of the parameters", s.parameter_intervals()) +
         captioned("Other families and orders, with the margins of the best fit", s.families(), 2);
}

std::string level_section(const json& document, const json& fit, const summary& s) {
  const std::string drawing =
      fit.is_null()
          ? ""
          : wide_figure(
                return_level_plot(document, fit),
                "The answer, " + s.source() + ", at " + s.time("return_level_time") +
                    (s.has_threshold()
                         ? ". Each point is the most extreme of a year's days."
                         : ". The observed blocks are moved to that block's distribution."));
  return text("h2", "Return levels") +
         text("p", "The 100-" + s.period_unit() + " level is passed in a given " + s.period_unit() +
                       " with a chance of 1 in 100, if nothing is known of those before it. The "
                       "figures below estimate it. "
                       "An estimate is itself passed with another chance, which in a short record "
                       "is mostly higher.") +
         drawing + captioned(s.levels_caption(), s.levels()) +
         captioned(s.comparison_caption(), s.comparison()) +
         captioned("Outlook, with the parameters integrated out", s.predictive_outlook()) +
         captioned("Outlook, at the estimates", s.outlook()) +
         captioned(s.forecast_caption(), s.forecast());
}

std::string fit_section(const json& document, const json& fit, const summary& s) {
  if (fit.is_null()) return "";
  const std::string heading =
      text("h2", "Does " + (s.is_averaged() ? "the answer" : s.best()) + " fit?");
  if (document.contains("threshold")) {
    return heading +
           element(
               "div",
               figure(
                   quantile_plot(fit),
                   "The exceedances against the model's quantiles. They should follow the line."),
               "pair");
  }
  const std::string note = document["censored"] == 0
                               ? ""
                               : text("p",
                                      "A censored block has no one value. It is drawn at an "
                                      "arbitrary place within its bounds, spread as "
                                      "the model expects, so its place says nothing for the model.",
                                      "note");
  return heading + note +
         element("div",
                 figure(quantile_plot(fit),
                        "The blocks against the model's quantiles. They should follow the line.") +
                     figure(residual_quantile_plot(fit),
                            "Each block's residual, given the blocks before it. Most should lie in "
                            "the band.") +
                     figure(residual_time_plot(document, fit),
                            "Residuals over time. They should fill the range from 0 to 1 evenly.") +
                     figure(residual_lag_plot(document, fit),
                            "Neighbouring residuals. A pattern would be dependence that the model "
                            "has missed."),
                 "pair") +
         wide_figure(
             autocorrelation_plot(document, fit),
             "The residuals' autocorrelation. About one bar in twenty should leave the band. "
             "Many bars on one side are long memory or a curved trend, and a wave is a cycle.");
}

std::string posterior_section(const json& drawings, const summary& s) {
  if (drawings.empty()) return "";
  std::string densities;
  std::string traces;
  for (const auto& [name, drawing] : drawings.items()) {
    densities += density_plot(name, drawing).svg(300, 190);
    traces += trace_plot(name, drawing).svg(300, 170);
  }
  return text("h2", "The posterior of " + s.best()) + captioned("Summary", s.posterior()) +
         text("p", "Priors beside posteriors", "caption") + element("div", densities, "small") +
         text("p",
              "Each prior is scaled to the range shown: where it is flat, the data decide. An "
              "intercept whose prior applies at the mean time or covariates is shown without it.",
              "note") +
         text("p", "Traces", "caption") + element("div", traces, "small") +
         text("p", "One colour for each chain. They should overlap, with no drift.", "note");
}

}  // namespace

std::string html_report(const json& document, const json& drawings) {
  const summary s(document);
  const json& fit = at(drawings, "fit");
  const json& times = at(document, "series", "time");
  const std::string file =
      std::filesystem::path(at(document, "input", "file").get<std::string>()).filename().string();
  const std::string title = (s.has_threshold()            ? "Exceedances in "
                             : document["minima"] == true ? "Block minima of "
                                                          : "Block maxima of ") +
                            file;
  const std::string body =
      text("h1", title) +
      text("p",
           document["n"].dump() + (s.has_threshold() ? " days of '" : " blocks of '") +
               at(document, "input", "value").get<std::string>() + "', " +
               s.block_name(times.front()) + " to " + s.block_name(times.back()),
           "lead") +
      opening(document, s) + series_section(document, drawings, s) +
      dependence_section(at(document, "checks"), s) + threshold_section(document, s) +
      model_section(document, s) + level_section(document, fit, s) + fit_section(document, fit, s) +
      posterior_section(at(drawings, "posterior"), s) +
      text("footer", "Made by gevchain " GEVCHAIN_VERSION
                     ", with the Markov GEV model of Russell and Huang.");
  return "<!DOCTYPE html>\n<html lang=\"en\">\n" +
         element(
             "head",
             R"(<meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">)" +
                 text("title", title) + element("style", style)) +
         element("body", element("main", body)) + "</html>\n";
}

}  // namespace analyze
