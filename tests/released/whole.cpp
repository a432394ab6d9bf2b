// The released code that includes gevchain.hpp.
#define main first_fit_main
#include "frozen/e29ea9a/first_fit.cpp"
#undef main

#define main second_first_fit_main
#include "frozen/4a857ca/first_fit.cpp"
#undef main

#define main third_first_fit_main
#include "frozen/57e32c1/first_fit.cpp"
#undef main

#define main own_family_main
#include "frozen/e29ea9a/own_family.cpp"
#undef main

// This main has no return statement, so under another name it must be void.
#define main()     \
  readme_unused(); \
  void readme_main()
#include "frozen/e29ea9a/readme.cpp"
#undef main

#define main()     \
  readme_unused(); \
  void second_readme_main()
#include "frozen/4a857ca/readme.cpp"
#undef main

#define main()     \
  readme_unused(); \
  void third_readme_main()
#include "frozen/57e32c1/readme.cpp"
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
#include "frozen/e29ea9a/guide.inc"
  }
  void building_blocks_page() {
#include "frozen/e29ea9a/building-blocks.inc"
  }
  void inference_page() {
#include "frozen/e29ea9a/inference.inc"
  }
  void bayesian_page() {
#include "frozen/e29ea9a/bayesian.inc"
  }
  void second_bayesian_page() {
#include "frozen/4a857ca/bayesian.inc"
  }
  void second_building_blocks_page() {
#include "frozen/4a857ca/building-blocks.inc"
  }
  void second_guide_page() {
#include "frozen/4a857ca/guide.inc"
  }
  void second_inference_page() {
#include "frozen/4a857ca/inference.inc"
  }
  void second_partial_records_page() {
#include "frozen/4a857ca/partial-records.inc"
  }
  void third_bayesian_page() {
#include "frozen/57e32c1/bayesian.inc"
  }
  void third_building_blocks_page() {
#include "frozen/57e32c1/building-blocks.inc"
  }
  void third_findings_page() {
#include "frozen/57e32c1/findings.inc"
  }
  void third_guide_page() {
#include "frozen/57e32c1/guide.inc"
  }
  void third_inference_page() {
#include "frozen/57e32c1/inference.inc"
  }
  void third_partial_records_page() {
#include "frozen/57e32c1/partial-records.inc"
  }
  // clang-format on
};

}  // namespace

TEST_CASE("the released tutorials of inference run") {
  CHECK(first_fit_main() == 0);
  CHECK(second_first_fit_main() == 0);
  CHECK(third_first_fit_main() == 0);
  CHECK(own_family_main() == 0);
}

TEST_CASE("the code of the README and manual of e29ea9a runs") {
  CHECK_NOTHROW(readme_main());
  CHECK_NOTHROW(released_manual().guide_page());
  CHECK_NOTHROW(released_manual().building_blocks_page());
  CHECK_NOTHROW(released_manual().inference_page());
  CHECK_NOTHROW(released_manual().bayesian_page());
}

TEST_CASE("the code of the README and manual of 4a857ca runs") {
  CHECK_NOTHROW(second_readme_main());
  CHECK_NOTHROW(released_manual().second_bayesian_page());
  CHECK_NOTHROW(released_manual().second_building_blocks_page());
  CHECK_NOTHROW(released_manual().second_guide_page());
  CHECK_NOTHROW(released_manual().second_inference_page());
  CHECK_NOTHROW(released_manual().second_partial_records_page());
}

TEST_CASE("the code of the README and manual of 57e32c1 runs") {
  CHECK_NOTHROW(third_readme_main());
  CHECK_NOTHROW(released_manual().third_bayesian_page());
  CHECK_NOTHROW(released_manual().third_building_blocks_page());
  CHECK_NOTHROW(released_manual().third_findings_page());
  CHECK_NOTHROW(released_manual().third_guide_page());
  CHECK_NOTHROW(released_manual().third_inference_page());
  CHECK_NOTHROW(released_manual().third_partial_records_page());
}

TEST_CASE("released members and arguments take what their plain types took") {
  const mle_fit fit = fit_mle(released_manual().y, m2());
  prior p = default_prior(fit.model());
  STATIC_REQUIRE(std::is_same_v<decltype(p.centered_location), bool>);
  auto& [marginals, joint, centered] = p;
  CHECK(centered);

  CHECK(fit.margin({}).location() == fit.margin(0).location());
  CHECK(fit.return_level(100, {}) == fit.return_level(100, 0));
  CHECK(quantile_points(fit, {}).size() == 125);

  const covariates sized{{125, std::size_t{2}}, {"a", "b"}};
  CHECK((sized.values.rows() == 125 && sized.values.cols() == 2));

  const auto [estimate, lower, upper, note] = return_levels(fit, {100}, 3).at(0);
  CHECK((lower < estimate && estimate < upper && note.empty()));
  interval range{2, 1, 3, "note"};
  auto& [middle, low, high, text] = range;
  middle = 2.5;
  CHECK((range.estimate == 2.5 && &text == &range.note));
}

// Last, so that these cannot make up for a header that gevchain.hpp has lost.
#include "frozen/4a857ca/headers.inc"
#include "frozen/57e32c1/headers.inc"
#include "frozen/e29ea9a/headers.inc"
