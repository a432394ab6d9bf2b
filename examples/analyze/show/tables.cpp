#include <functional>

#include "summary.hpp"

namespace analyze {
namespace {

using common::fixed;
using common::rounded;
using common::table;

// A row for each label and a column for each model; rows and columns without a cell are left out.
class model_columns {
 public:
  model_columns(const json& models, std::string part)
      : models_(models), part_(std::move(part)), rows_{{""}} {
    for (const auto& [name, m] : models.items()) rows_[0].push_back(name);
  }

  void add(const std::string& label, const std::function<std::string(const json&)>& cell) {
    std::vector<std::string> row{label};
    for (const json& m : models_) row.push_back(at(m, part_).is_null() ? "" : cell(m[part_]));
    if (std::any_of(row.begin() + 1, row.end(),
                    [](const std::string& text) { return !text.empty(); }))
      rows_.push_back(row);
  }

  void add_number(const std::string& label, const std::string& key, int decimals) {
    add(label, [&](const json& m) { return fixed(number(at(m, key)), decimals); });
  }

  // The keys under `key` in any model, with the richest model's order.
  std::vector<std::string> keys(const std::string& key) const {
    std::vector<std::string> found;
    for (auto m = models_.rbegin(); m != models_.rend(); ++m) {
      for (const auto& [name, value] : at(*m, part_, key).items()) {
        if (std::find(found.begin(), found.end(), name) == found.end()) found.push_back(name);
      }
    }
    return found;
  }

  table rows() const { return rows_.size() > 1 ? rows_ : table{}; }

 private:
  const json& models_;
  std::string part_;
  table rows_;
};

std::string estimate_text(const json& parameter) {
  if (parameter.is_null()) return "";
  const double error = number(parameter["se"]);
  const std::string estimate = rounded(number(parameter["estimate"]), error, 3);
  if (parameter.contains("fixed")) return estimate + " (fixed)";
  return std::isnan(error) ? estimate : estimate + " (" + rounded(error, error, 3) + ")";
}

}  // namespace

table summary::fits() const {
  model_columns t(document_["models"], "mle");
  for (const std::string& name : t.keys("parameters"))
    t.add(name, [&](const json& m) { return estimate_text(at(m, "parameters", name)); });
  t.add("chi", [](const json& m) {
    return at(m, "dependence_test").is_null() ? "" : fixed(number(m["chi"]), 3);
  });
  t.add_number("log-likelihood", "log_likelihood", 3);
  t.add_number("AIC", "aic", 1);
  t.add_number("BIC", "bic", 1);
  t.add("status",
        [](const json& m) { return m["status"] == "converged" ? "converged" : "no maximum"; });
  return t.rows();
}

noted_table summary::parameter_intervals() const {
  noted_table noted;
  model_columns t(document_["models"], "mle");
  for (const std::string& name : t.keys("parameters")) {
    t.add(name, [&](const json& m) {
      const json& p = at(m, "parameters", name);
      const double width = number(at(p, "upper")) - number(at(p, "lower"));
      return p.contains("lower")
                 ? rounded(number(p["lower"]), width, 3) + " to " +
                       rounded(number(p["upper"]), width, 3) + noted.mark(note_of(p))
                 : "";
    });
  }
  noted.rows = t.rows();
  return noted;
}

table summary::chi() const {
  if (std::isnan(number(document_["chi"][0]))) return {};
  table rows{{"lag"}, {"chi"}};
  for (const double value : numbers(document_["chi"])) {
    rows[0].push_back(std::to_string(rows[0].size()));
    rows[1].push_back(fixed(value, 3));
  }
  return rows;
}

table summary::l_moments() const {
  const json& fit = document_["l_moments"];
  if (fit.is_null() || !document_.contains("checks")) return {};
  return {{"mu0", "sigma", "xi"},
          {amount(fit["mu0"]), amount(fit["sigma"]), fixed(number(fit["xi"]), 3)}};
}

noted_table summary::levels() const {
  noted_table t{{{"model"}}};
  for (const auto& [period, q] :
       at(document_["models"].front(), part_of(document_["models"].front()), "return_levels")
           .items())
    t.rows[0].push_back(period + "-" + period_unit() + " level");
  if (!has_threshold()) t.rows[0].emplace_back("next 0.95 quantile");
  const auto cell = [&](const json& q) {
    return std::isfinite(number(at(q, "estimate")))
               ? level(q["estimate"]) + " (" + range(q) + ")" + t.mark(note_of(q))
               : "-";
  };
  const auto add = [&](const std::string& name, const json& part) {
    std::vector<std::string> row{name};
    // The answer's own findings stand above it.
    for (const json& finding : &part == &leading() ? json() : at(part, "findings")) {
      if (finding["code"] == "shape" && part["status"] == "converged")
        row[0] += t.mark("this fit's shape is implausible, and so are its long return levels");
    }
    for (const json& q : part["return_levels"]) row.push_back(cell(q));
    if (!has_threshold()) row.push_back(cell(interval_in(part, "next_quantile")));
    t.rows.push_back(row);
  };
  if (is_averaged()) add("average", average());
  for (const auto& [name, m] : document_["models"].items()) add(name, m[part_of(m)]);
  return t;
}

table summary::tests() const {
  table rows{{"model", "against", "statistic", "p", "bootstrap p"}};
  bool simulated = false;
  for (const auto& [name, m] : document_["models"].items()) {
    const json& test = at(m, "mle", "dependence_test");
    if (test.is_null()) continue;
    simulated = simulated || !test["bootstrap_p_value"].is_null();
    rows.push_back({name, test["against"], fixed(number(test["statistic"]), 2),
                    p_value_text(number(test["p_value"])),
                    p_value_text(number(test["bootstrap_p_value"]))});
  }
  for (auto& row : rows) row.resize(simulated ? 5 : 4);
  return rows.size() > 1 ? rows : table{};
}

table summary::weights() const {
  if (at(average(), "parts").size() < 2) return {};
  table rows{{""}};
  for (const json& part : average()["parts"]) {
    std::string kind = part["dependence"];
    if (kind.ends_with('2')) kind.insert(kind.size() - 1, ", order ");
    const std::string label = part["trend"] == true ? "with a trend" : "no trend";
    auto row = std::find_if(rows.begin(), rows.end(), [&](const auto& r) { return r[0] == label; });
    if (row == rows.end()) row = rows.insert(row, {label});
    const auto column = std::find(rows[0].begin(), rows[0].end(), kind) - rows[0].begin();
    if (column == std::ssize(rows[0])) rows[0].push_back(kind);
    row->resize(rows[0].size(), "-");
    (*row)[column] = fixed(number(part["weight"]), 3);
  }
  for (auto& row : rows) row.resize(rows[0].size(), "-");
  return rows;
}

std::string summary::chance_label(const json& exceedance) const {
  return "chance of passing " + common::significant(number(exceedance["level"])) + " within " +
         exceedance["blocks"].dump() + ' ' + unit() + 's';
}

std::string summary::design_label(const json& design) const {
  return "level passed within " + design["blocks"].dump() + ' ' + unit() + "s with chance " +
         common::significant(number(design["risk"]));
}

table summary::predictive_outlook() const {
  table rows{{"", source(), "Monte Carlo error"}};
  if (const json& chance = at(average(), "exceedance"); !chance.is_null()) {
    rows.push_back({chance_label(chance), common::significant(number(chance["probability"]), 3),
                    common::significant(number(chance["mcse"]), 2)});
  }
  if (const json& design = at(average(), "design_level"); !design.is_null()) {
    rows.push_back({design_label(design), level(design["level"]),
                    common::significant(number(design["mcse"]), 2)});
  }
  return rows.size() > 1 ? rows : table{};
}

table summary::outlook() const {
  model_columns t(document_["models"], "mle");
  json exceedance;
  json design;
  for (const json& m : document_["models"]) {
    if (exceedance.is_null()) exceedance = at(m, "mle", "exceedance");
    if (design.is_null()) design = at(m, "mle", "design_level");
  }
  if (!exceedance.is_null()) {
    t.add(chance_label(exceedance), [](const json& m) {
      return common::significant(number(at(m, "exceedance", "probability")), 3);
    });
  }
  if (!design.is_null()) {
    t.add(design_label(design),
          [&](const json& m) { return level(at(m, "design_level", "level")); });
  }
  return t.rows();
}

table summary::forecast() const {
  const json& steps = at(leading(), "forecast");
  table rows{{"time", "5%", "25%", "50%", "75%", "95%"}};
  for (std::size_t k = 1; k <= steps.size(); ++k) {
    if (k > 5 && k < steps.size() && k % (10 * (1 + steps.size() / 150)) != 0) continue;
    const json& s = steps[k - 1];
    rows.push_back({block_name(s["time"]), level(s["q5"]), level(s["q25"]), level(s["q50"]),
                    level(s["q75"]), level(s["q95"])});
  }
  return rows.size() > 1 ? rows : table{};
}

table summary::chi_bands() const {
  table rows{{"lag", "u", "chi", "if independent", "under the model"}};
  const auto band = [](const json& b) {
    return fixed(number(b["lower"]), 2) + " to " + fixed(number(b["upper"]), 2);
  };
  for (const char* key : {"chi_by_lag", "chi_by_threshold"}) {
    for (const json& p : at(document_, "checks", key)) {
      rows.push_back({p["lag"].dump(), fixed(number(p["u"]), 2), fixed(number(p["empirical"]), 2),
                      band(p["independent"]), band(p["fitted"])});
    }
  }
  return rows.size() > 1 ? rows : table{};
}

table summary::families() const {
  const json& fits = at(document_, "checks", "families");
  double least = HUGE_VAL;
  for (const double aic : numbers(fits, "aic")) least = std::fmin(least, aic);
  table rows{{"dependence", "parameters", "order", "log-likelihood", "AIC above best",
              has_threshold() ? "index at the threshold" : "next 0.95 quantile"}};
  for (const json& f : fits) {
    std::vector<std::string> parameters;
    for (const auto& [name, value] : at(f, "parameters").items())
      parameters.push_back(name + " = " + fixed(number(value), 2));
    rows.push_back({f["family"], f["status"] == "converged" ? common::joined(parameters) : "no fit",
                    f["order"].dump(), fixed(number(at(f, "log_likelihood")), 2),
                    fixed(number(at(f, "aic")) - least, 1),
                    has_threshold() ? fixed(number(at(f, "threshold_index")), 2)
                                    : level(at(f, "next_quantile"))});
  }
  return rows.size() > 1 ? rows : table{};
}

table summary::criteria() const {
  std::vector<std::tuple<bool, double, std::string>> order;  // runs that converged come first
  for (const auto& [name, m] : document_["models"].items()) {
    if (!m["posterior"].is_null())
      order.emplace_back(m["posterior"]["converged"] == false,
                         std::fmin(number(m["posterior"]["dic"]), HUGE_VAL), name);
  }
  std::sort(order.begin(), order.end());
  table rows{{"model", "", "DIC", "pD", "WAIC", "predictive 0.95 quantile", "converged"}};
  for (const auto& [unsettled, dic, name] : order) {
    const json& p = model(name)["posterior"];
    rows.push_back({name, describe(name), fixed(number(p["dic"]), 1), fixed(number(p["p_dic"]), 1),
                    fixed(number(p["waic"]), 1), level(p["predictive_quantile"]),
                    unsettled ? "NO" : "yes"});
  }
  for (auto& row : rows) {
    if (has_threshold()) row.erase(row.begin() + 4, row.begin() + 6);
  }
  return rows.size() > 1 ? rows : table{};
}

table summary::posterior() const {
  table rows{{"", "mean", "2.5%", "5%", "50%", "95%", "97.5%", "R-hat", "bulk ESS", "tail ESS"}};
  for (const auto& [name, s] : at(model(best()), "posterior", "summary").items()) {
    const bool is_level = name == "next_quantile";
    if (is_level && has_threshold()) continue;
    std::vector<std::string>& row = rows.emplace_back(1, is_level ? "next quantile" : name);
    const double spread = (number(s["q97.5"]) - number(s["q2.5"])) / 4;
    for (const char* key : {"mean", "q2.5", "q5", "q50", "q95", "q97.5"})
      row.push_back(limit_text(number(s[key]), is_level ? limits_ : block_bounds{})
                        .value_or(rounded(number(s[key]), spread)));
    row.insert(row.end(), {fixed(number(s["rhat"]), 3), fixed(number(s["ess_bulk"]), 0),
                           fixed(number(s["ess_tail"]), 0)});
  }
  return rows.size() > 1 ? rows : table{};
}

}  // namespace analyze
