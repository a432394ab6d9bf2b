// Whether a prior, and not the data, decides a posterior. It is judged from the draws alone, so it
// needs no maximum of the likelihood.
#pragma once

#include <gevchain/bayes/detail/arranged_prior.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/finding.hpp>
#include <gevchain/model/fitted_model.hpp>

namespace gevchain::detail {

/// What a posterior says of the priors of its margins.
class prior_verdict {
 public:
  std::optional<finding> found;
  bool blames_shape = false;

  prior_verdict() = default;

  /// Judges the prior of each free parameter but the one called `spared`.
  prior_verdict(const gev_model& model, const std::vector<fitted_model>& draws,
                const arranged_prior& p, std::string_view spared = "") {
    const specification& spec = spec_of(model);
    std::string faults;
    signed_vector<std::vector<double>> values(spec.first_dependence);
    for (const fitted_model& draw : draws) {
      const Eigen::VectorXd described = p.described(model, draw.parameters());
      for (Eigen::Index i = 0; i < spec.first_dependence; ++i) values[i].push_back(described[i]);
    }
    for (Eigen::Index i = 0; i < spec.first_dependence; ++i) {
      if (!spec.is_free(i) || spec.names[i] == spared) continue;
      const std::string fault = fault_of(values[i], p, i, i == spec.xi());
      if (fault.empty()) continue;
      faults.append(faults.empty() ? "" : ", and ").append("the prior on " + spec.names[i] + fault);
      blames_shape = blames_shape || i == spec.xi();
    }
    if (faults.empty()) return;
    // No shape lies below -1, where values that crowd towards a limit drive it.
    found = {"prior",
             faults +
                 ", so the return levels rest on the prior: take one from similar series, or " +
                 (faults.ends_with("bound of -1")
                      ? "fit the values' logs if they crowd towards zero, as low flows do"
                      : "try a wider one and compare")};
  }

 private:
  /// Takes the posterior and the prior as normal, so that the data's share is their difference.
  static std::string fault_of(const std::vector<double>& values, const arranged_prior& p,
                              Eigen::Index i, bool is_shape) {
    const double mean = mean_of(values.data(), std::ssize(values));
    const double sd = std::sqrt(variance_of(values));
    const auto plain = [&](double x) { return to_text(i == p.sigma ? std::exp(x) : x, 3); };
    auto [lower, upper] = std::pair(p.marginals[i].lower, p.marginals[i].upper);
    if (is_shape) lower = std::max(lower, -1.0);
    if (i == p.sigma)
      std::tie(lower, upper) = std::pair(std::log(std::max(lower, 0.0)), std::log(upper));
    for (const double bound : {lower, upper}) {
      const auto is_near = [&](double x) { return std::abs(x - bound) < sd / 2; };
      if (10 * std::count_if(values.begin(), values.end(), is_near) < std::ssize(values)) continue;
      return std::string(" holds back the ") + (is_shape ? "shape" : "parameter") +
             ", whose draws pile up at its bound of " + plain(bound);
    }
    const auto at = [&](double steps) { return p.marginal_at(i, mean + steps * sd); };
    const double share = std::max(0.0, 2 * at(0) - at(1) - at(-1));  // of the posterior's precision
    if (share > 0.8)
      return " overrules the data, which have next to no say in its value of " + plain(mean);
    const double pull = (at(-1) - at(1)) / 2;
    const double shift = pull / (1 - share);  // to the data's own estimate, in standard deviations
    // The two must differ by about two standard errors, or every short record would have this
    // finding. Where the data say little they must differ by more, as they are then far from
    // normal.
    const bool disagree = pull * pull > 3.6 * share * (1 - share / 2);
    if (!(std::abs(shift) > 0.5 && disagree)) return "";
    return " overrules the data, which put it near " + plain(mean + shift * sd) + " and not " +
           plain(mean);
  }
};

}  // namespace gevchain::detail
