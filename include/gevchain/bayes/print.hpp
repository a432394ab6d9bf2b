// Posteriors and criteria on a stream, in whole lines.
#pragma once

#include <gevchain/bayes/criteria.hpp>
#include <gevchain/mcmc/print.hpp>
#include <gevchain/model/print.hpp>

namespace gevchain {

/// Writes the model, a summary of each parameter, and the warnings.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const posterior& p) {
  detail::summary_table table;
  for (const std::string& name : p.names()) {
    if (p.draws().rows() > 0) table.add(name, p.summary(name));
  }
  out << "Posterior from " << p.model() << detail::aligned(table.rows) << std::to_string(p.chains())
      << " chains of " << std::to_string(p.draws().rows() / p.chains()) << " draws\n";
  for (const std::string& warning : p.warnings()) out << "Warning: " << warning << ".\n";
  return out;
}

/// Writes the criterion and its effective number of parameters on one line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const information_criterion& criterion) {
  return out << detail::shown(criterion.value, 1) << " with "
             << detail::shown(criterion.effective_parameters) << " effective parameters\n";
}

}  // namespace gevchain
