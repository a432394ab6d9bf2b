// What the code in the docs takes as given.
#pragma once

#include <iostream>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;

struct given {
  std::vector<double> y = testing::read_series("venice.csv");
  std::mt19937_64 rng = testing::seeded();
};
