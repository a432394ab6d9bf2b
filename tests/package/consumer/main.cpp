#include <gevchain/core.hpp>

double from_other_file();

int main() {
  const gevchain::markov_gev chain{gevchain::gev_distribution{0, 1, 0},
                                   gevchain::bivariate_logistic{1}};
  return std::abs(log_likelihood(chain, std::array{0.0, 0.0}) + 2) < 1e-14 && from_other_file() == 0
             ? 0
             : 1;
}
