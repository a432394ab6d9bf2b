// The released tutorials that include core.hpp alone. They stay in the global namespace, so that a
// new name in the library clashes here as it would for a user.
#define main own_metropolis_main
#include "frozen/e29ea9a/own_metropolis.cpp"
#undef main

#define main own_mle_main
#include "frozen/e29ea9a/own_mle.cpp"
#undef main

#define main autodiff_main
#include "frozen/e29ea9a/autodiff.cpp"
#undef main

#include "support/catch.hpp"

TEST_CASE("the released tutorials of the building blocks run") {
  CHECK(own_metropolis_main() == 0);
  CHECK(own_mle_main() == 0);
  CHECK(autodiff_main() == 0);
}
