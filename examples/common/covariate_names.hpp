// The covariates that a command line names.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace common {

/// Those of the location, the log scale, the shape and the growth.
struct covariate_names : std::array<std::vector<std::string>, 4> {
  /// In that order, and a name as often as it stands.
  std::vector<std::string> all() const {
    std::vector<std::string> names;
    for (const auto& part : *this) names.insert(names.end(), part.begin(), part.end());
    return names;
  }

  /// Whether a covariate's one effect is to multiply all levels alike. That is so for growth, and
  /// for the location of logarithms.
  bool only_multiplies(const std::string& name, bool logarithmic) const {
    const std::vector<std::string> names = all();
    const std::vector<std::string>& multiplying = logarithmic ? front() : back();
    return std::count(multiplying.begin(), multiplying.end(), name) == 1 &&
           std::count(names.begin(), names.end(), name) == 1;
  }
};

}  // namespace common
