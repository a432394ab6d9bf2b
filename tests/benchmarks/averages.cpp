// Times the recommended analysis of real stations on one thread, and prints a line for each: its
// seconds, the 100-year level's 90% limits, and the predictive level. It uses only released calls,
// so that the same file can be timed against the headers of a release.
// usage: bench-averages DRAWS
#include <gevchain/bayes.hpp>

#include <chrono>
#include <iostream>

#include "support/data.hpp"

using namespace gevchain;

int main(int argc, char** argv) try {
  constexpr std::size_t stations_of_a_kind = 20;
  const int draws = argc > 1 ? std::stoi(argv[1]) : 5000;
  std::mt19937_64 rng(draws);
  for (const std::string file : {"floods", "rain", "sea", "heat", "cold_min", "low_flows_min"}) {
    const auto all = testing::read_stations("stations/" + file + ".csv");
    const extremes kind = file.ends_with("_min") ? extremes::minima : extremes::maxima;
    for (std::size_t k = 0; k < stations_of_a_kind; ++k) {
      const auto start = std::chrono::steady_clock::now();
      const auto answer =
          average_models(all.at(k * all.size() / stations_of_a_kind), {.kind = kind}, rng,
                         {.sampler = {.draws = draws, .threads = 1}});
      const interval range = credible_interval(answer, quantities::return_level(100), 0.9);
      const double predictive = answer.predictive_return_level(100);
      const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
      std::cout << time.count() << ' ' << range.lower << ' ' << range.upper << ' ' << predictive
                << '\n';
    }
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
