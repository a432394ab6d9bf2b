// An estimate with its Monte Carlo error, as bridge sampling and predictions return it.
#pragma once

#include <gevchain/detail/text.hpp>

namespace gevchain {

/// A number that was found by simulation.
struct monte_carlo_estimate {
  double value;  ///< The estimate.
  double error;  ///< Its Monte Carlo standard error.
};

/// Writes the value and its error on one line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const monte_carlo_estimate& estimate) {
  return out << detail::shown(estimate.value, 10 * estimate.error) << " (Monte Carlo error "
             << detail::to_text(estimate.error, 2) << ")\n";
}

}  // namespace gevchain
