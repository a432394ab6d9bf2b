// One level's chance at two values of a covariate, and what is said of a level beyond a bound.
#include "common/attribution.hpp"

#include "context.hpp"

namespace analyze {
namespace {

using gevchain::fitted_model;
using gevchain::interval;
using gevchain::quantity;

common::compared_quantities compared(const context& c) {
  return {c.s.level.value_or(0), c.compared(0), c.compared(1)};
}

interval reciprocal(const interval& i) {
  return {1 / i.estimate, 1 / i.upper, 1 / i.lower, i.note};
}

// The delta method may step outside the range of a chance or a ratio.
interval up_to(double most, interval i) {
  for (double* end : {&i.lower, &i.upper}) *end = *end <= 0 ? 0 : std::min(*end, most);
  return i;
}

json compare(const context& c, const interval_method& interval_of,
             const std::function<interval(const std::array<interval, 2>&)>& ratio_of) {
  const auto q = compared(c);
  json j{{"covariate", c.compared(0).begin()->first}, {"level", c.s.level.value_or(0)}};
  std::array<interval, 2> chances;
  for (std::size_t k = 0; k < 2; ++k) {
    chances.at(k) = up_to(1, interval_of(q.chance.at(k)));
    j["at"].push_back({{"value", c.compared(k).begin()->second},
                       {"probability", interval_json(chances.at(k))},
                       {"return_period", interval_json(reciprocal(chances.at(k)))}});
    if (chances.at(k).lower == 0) j["at"][k]["bound"] = interval_json(interval_of(q.bound.at(k)));
  }
  j["probability_ratio"] = interval_json(ratio_of(chances));
  interval change = interval_of(q.intensity);
  const double before = c.s.level.value_or(0) - change.estimate;
  if (before < c.limits.lower || before > c.limits.upper) {
    gevchain::detail::add_note(
        change, "it is extrapolated, as the equally rare level at the first value, " +
                    common::significant(before, 4) + ", lies beyond the limit " +
                    common::significant(c.limited(before)));
  }
  j["intensity_change"] = interval_json(change);
  const std::string name = c.compared(0).begin()->first;
  if (c.s.logarithmic) {
    j["intensity_change_percent"] = interval_json(interval_of(q.intensity_percent));
  } else if (c.covariate_names.only_multiplies(name, false)) {
    const double by = c.compared(1).at(name) - c.compared(0).at(name);
    j["intensity_change_percent"] =
        interval_json(interval_of(gevchain::quantities::growth_percent(name, by)));
  }
  return j;
}

// The median and 95% limits of the draws that are numbers. They may be infinite, so none is
// interpolated.
interval central(const Eigen::MatrixXd& draws) {
  std::vector<double> x(draws.data(), draws.data() + draws.size());
  const auto undefined = std::erase_if(x, [](double value) { return std::isnan(value); });
  std::sort(x.begin(), x.end());
  const auto at = [&](double p) {
    return x.empty() ? std::nan("")
                     : x[static_cast<std::size_t>(p * static_cast<double>(x.size()))];
  };
  const double kept = 100.0 * static_cast<double>(x.size()) / static_cast<double>(draws.size());
  const std::string share = common::significant(kept, kept < 99 ? 2 : 6);
  return {at(0.5), at(0.025), at(0.975),
          undefined == 0 ? ""
          : x.empty()    ? "both chances are 0 in every draw"
                         : "both chances are 0 in " + std::to_string(undefined) +
                            " draws, so it rests on only the other " + share + "% of them"};
}

std::string bound_text(const json& bound) {
  const auto text = [&](const char* key) {
    return std::isinf(number(bound[key])) ? "no limit" : common::significant(number(bound[key]), 4);
  };
  return "beyond the fitted bound, " + text("estimate") + " (95% interval " + text("lower") +
         " to " + text("upper") + "), so its fitted chance is 0";
}

std::string posterior_text(const json& chance, bool is_averaged) {
  if (chance.is_null()) return "; --method both gives a chance that allows for the bound's error";
  return std::string(is_averaged ? "; in the answer, its" : "; its") + " posterior chance is " +
         (chance == 0 ? "too small for the draws to show" : common::significant(number(chance), 2));
}

}  // namespace

json fitted_comparison(const context& c, const fitted_model& fit,
                       const interval_method& interval_of) {
  const auto q = compared(c);
  return compare(c, interval_of, [&](const std::array<interval, 2>& chances) -> interval {
    // The lesser chance may well be 0, so it goes on top, where it leaves the ratio finite.
    const std::size_t lesser = q.chance[0](fit) <= q.chance[1](fit) ? 0 : 1;
    if (chances.at(1 - lesser).estimate == 0)
      return {std::nan(""), std::nan(""), std::nan(""), "both chances are 0"};
    const auto ratio = [&](const fitted_model& m) {
      const double top = q.chance.at(lesser)(m);
      return top == 0 ? 0 : std::min(top / q.chance.at(1 - lesser)(m), 1e100);
    };
    interval share =
        up_to(HUGE_VAL, interval_of(gevchain::quantities::at(c.compared(lesser), ratio)));
    if (share.upper == 1e100) share.upper = HUGE_VAL;
    return lesser == 0 ? reciprocal(share) : share;
  });
}

json sampled_comparison(const context& c,
                        const std::function<Eigen::MatrixXd(const quantity&)>& draws_of) {
  const auto q = compared(c);
  json j = compare(
      c, [&](const quantity& each) { return central(draws_of(each)); },
      [&](const auto& /*chances*/) {
        return central(
            draws_of([&](const fitted_model& m) { return q.chance[1](m) / q.chance[0](m); }));
      });
  for (std::size_t k = 0; k < 2; ++k)
    j["at"][k]["probability"]["mean"] = draws_of(q.chance.at(k)).mean();
  return j;
}

void add_growth(const context& c, const interval_method& interval_of, json& j) {
  for (const std::string& name : c.covariate_names.all()) {
    if (c.covariate_names.only_multiplies(name, c.s.logarithmic))
      j["growth_percent"][name] =
          interval_json(interval_of(gevchain::quantities::growth_percent(name)));
  }
}

void explain_bounds(context& c, const std::string& lead, const json& document) {
  const json& fitted = at(document, "models", lead, "mle");
  const bool is_averaged = !at(document, "answer").is_null();
  const json& sampled =
      is_averaged ? document["answer"] : at(document, "models", lead, "posterior");
  const std::string subject = common::significant(c.s.level.value_or(0)) + " lies ";
  if (const json& bound = at(fitted, "exceedance", "bound"); !bound.is_null()) {
    c.warn(lead, subject + bound_text(bound) +
                     posterior_text(at(sampled, "exceedance", "probability"), is_averaged));
  }
  const json& sides = at(fitted, "comparison", "at");
  const json& drawn = at(sampled, "comparison", "at");
  for (std::size_t k = 0; k < sides.size(); ++k) {
    const json& bound = at(sides[k], "bound");
    if (sides[k]["probability"]["estimate"] != 0 || !std::isfinite(number(at(bound, "estimate"))))
      continue;
    c.warn(lead, "at " + c.compared(k).begin()->first + " = " +
                     common::significant(number(sides[k]["value"])) + ", " + subject +
                     bound_text(bound) +
                     posterior_text(drawn.is_null() ? json() : drawn[k]["probability"]["mean"],
                                    is_averaged));
  }
}

}  // namespace analyze
