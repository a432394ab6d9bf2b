// The one way in which the library reaches the private parts of its public classes. A class that
// needs it names `access` as a friend, and so shows its users only what they may call.
#pragma once

#include <utility>

namespace gevchain::detail {

struct access {
  /// Calls a private constructor.
  template <class T, class... Arguments>
  static T make(Arguments&&... arguments) {
    return T(std::forward<Arguments>(arguments)...);
  }

  /// What a `gev_model`, an `mle_fit` or a `posterior` knows beyond what it shows.
  template <class T>
  static auto& state(T& object) {
    return object.state_;
  }

  /// The functions of the family in an `any_dependence`.
  template <class Dependence>
  static auto table(const Dependence& d) {
    return d.table_;
  }

  /// The prior of a `log_posterior`, arranged by parameter.
  template <class LogPosterior>
  static const auto& prior(const LogPosterior& density) {
    return density.prior_;
  }
};

}  // namespace gevchain::detail
