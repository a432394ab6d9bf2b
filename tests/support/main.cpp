#if GEVCHAIN_CATCH_MAJOR >= 3
#include <catch2/catch_session.hpp>
#include <catch2/catch_tostring.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

int main(int argc, char** argv) {
  Catch::StringMaker<double>::precision = 18;
  return Catch::Session().run(argc, argv);
}
