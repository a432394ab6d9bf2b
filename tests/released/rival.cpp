// A released tutorial whose own names clash with those of another.
#define main brown_resnick_main
#include "frozen/4a857ca/brown_resnick.cpp"
#undef main

#include "support/catch.hpp"

TEST_CASE("the released tutorial of a max-stable rival runs") { CHECK(brown_resnick_main() == 0); }
