// Prints the seconds that a threshold chain's fit takes, and its log-likelihood, for threshold.R.
// usage: bench-threshold FILE THRESHOLD
#include <gevchain/mle.hpp>

#include <gevchain/detail/stopwatch.hpp>
#include <iomanip>
#include <iostream>

#include "support/data.hpp"

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  std::vector<double> y;
  for (const testing::row& r : testing::read_table(argv[1])) y.push_back(std::stod(r.at("value")));
  const gevchain::model_options options{.dependence = gevchain::markov(),
                                        .threshold = std::stod(argv[2])};
  constexpr int repeats = 500;
  double sum = 0;
  const gevchain::detail::stopwatch watch;
  for (int i = 0; i < repeats; ++i) sum += gevchain::fit_mle(y, options).log_likelihood();
  std::cout << std::setprecision(12) << watch.seconds() / repeats << '\n' << sum / repeats << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
