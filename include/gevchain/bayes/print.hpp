// Posteriors and criteria on a stream, in whole lines.
#pragma once

#include <gevchain/bayes/average.hpp>
#include <gevchain/bayes/criteria.hpp>
#include <gevchain/mcmc/print.hpp>
#include <gevchain/model/print.hpp>

namespace gevchain {

/// Writes the model, a summary of each parameter, the warnings and the findings.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const posterior& p) {
  detail::summary_table table;
  for (const std::string& name : p.names()) {
    if (p.draws().rows() > 0) table.add(name, p.summary(name));
  }
  out << "Posterior from " << p.model() << detail::aligned(table.rows) << std::to_string(p.chains())
      << " chains of " << std::to_string(p.draws().rows() / p.chains()) << " draws\n";
  return out << detail::cautions(p.warnings(),
                                 p.size() > 0 ? p.findings() : std::vector<finding>());
}

/// Writes the weight and the evidence of each part, the margins' parameters, the warnings and
/// the findings.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const dependence_average& average) {
  detail::table rows{{"dependence", "weight", "log evidence"}};
  const auto chance = [](double p) { return detail::shown(std::round(p * 1000) / 1000); };
  for (const averaged_part& part : average.parts())
    rows.push_back({part.name, chance(part.weight), detail::shown(part.log_evidence.value, 0.1)});
  const gev_model model = average.model();
  const bool is_mixed = std::any_of(
      average.parts().begin(), average.parts().end(),
      [&](const averaged_part& part) { return part.has_trend() != model.options().trend; });
  detail::summary_table margins;
  for (Eigen::Index i = 0; i < detail::spec_of(model).first_dependence && !average.cancelled(); ++i)
    margins.add(model.name(i), average.summary(model.name(i)));
  out << "Average over the dependence " << (is_mixed ? "and the trend of " : "of ")
      << detail::describe_series(model)
      << (model.sign() > 0 ? "\n" : "\nThe parameters describe the negated series.\n")
      << detail::aligned(rows) << "The probability of dependence is "
      << chance(average.probability_of_dependence())
      << (is_mixed ? ", and that of a trend " + chance(average.probability_of_trend()) : "")
      << ".\n"
      << detail::aligned(margins.rows);
  return out << detail::cautions(average.warnings(),
                                 average.cancelled() ? std::vector<finding>() : average.findings());
}

/// Writes the criterion and its effective number of parameters on one line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const information_criterion& criterion) {
  return out << detail::shown(criterion.value, 1) << " with "
             << detail::shown(criterion.effective_parameters) << " effective parameters\n";
}

}  // namespace gevchain
