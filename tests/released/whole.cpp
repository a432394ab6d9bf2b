// The released code that includes gevchain.hpp.
#define main first_fit_main
#include "frozen/first_fit.cpp"
#undef main

#define main own_family_main
#include "frozen/own_family.cpp"
#undef main

// This main has no return statement, so under another name it must be void.
#define main()     \
  readme_unused(); \
  void readme_main()
#include "frozen/readme.cpp"
#undef main

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/statistics.hpp"

namespace {

// What the released manual took as given, and its pages.
struct released_manual {
  std::vector<double> y = testing::read_series("venice.csv");
  std::mt19937_64 rng = testing::seeded();
  Eigen::MatrixXd x = Eigen::VectorXd::LinSpaced(126, 0, 125).array().sin();
  std::vector<std::chrono::sys_days> dates;
  std::vector<double> rain;

  released_manual() {
    for (int day = 0; day < 50 * 365; ++day) {
      dates.emplace_back(std::chrono::days(day));
      rain.push_back(-std::log(testing::uniform(rng, 0, 1)) / 2);
    }
  }

  // clang-format off
  void guide_page() {
#include "frozen/guide.inc"
  }
  void building_blocks_page() {
#include "frozen/building-blocks.inc"
  }
  void inference_page() {
#include "frozen/inference.inc"
  }
  void bayesian_page() {
#include "frozen/bayesian.inc"
  }
  // clang-format on
};

}  // namespace

TEST_CASE("the released tutorials of inference run") {
  CHECK(first_fit_main() == 0);
  CHECK(own_family_main() == 0);
}

TEST_CASE("the code of the released README and manual runs") {
  CHECK_NOTHROW(readme_main());
  CHECK_NOTHROW(released_manual().guide_page());
  CHECK_NOTHROW(released_manual().building_blocks_page());
  CHECK_NOTHROW(released_manual().inference_page());
  CHECK_NOTHROW(released_manual().bayesian_page());
}

// Last, so that these cannot make up for a header that gevchain.hpp has lost.
#include "frozen/headers.inc"
