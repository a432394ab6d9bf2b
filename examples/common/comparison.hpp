// What --compare asks for.
#pragma once

#include <array>
#include <string>

namespace common {

/// Two values of a covariate, such as the climates of 1900 and of today.
struct comparison {
  std::string covariate;
  std::array<double, 2> values;
};

}  // namespace common
