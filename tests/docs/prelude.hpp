// What the code in the docs takes as given.
#pragma once

#include <iostream>

#include "scalars/dual.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using my_dual = own::dual<double>;

struct page_names {
  std::vector<double> y = testing::read_series("venice.csv");
  std::mt19937_64 rng = testing::seeded();
  Eigen::MatrixXd x = Eigen::VectorXd::LinSpaced(126, 0, 125).array().sin();
  std::vector<std::chrono::sys_days> dates;
  std::vector<double> rain;

  page_names() {
    for (int day = 0; day < 50 * 365; ++day) {
      dates.emplace_back(std::chrono::days(day));
      rain.push_back(-std::log(testing::uniform(rng, 0, 1)) / 2);
    }
  }
};
