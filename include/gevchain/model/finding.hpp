// A reason not to trust a result.
#pragma once

#include <string>

namespace gevchain {

/// One result of `findings()`, which a fit, a posterior and an average all have.
struct finding {
  /// What is wrong: "sorted", "memory", "persistence", "prior" or "shape". No code comes twice.
  std::string code;
  /// One sentence, without its full stop, on what is wrong, what it spoils, and what to do.
  std::string message;
};

}  // namespace gevchain
