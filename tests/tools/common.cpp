#include <fcntl.h>
#include <poll.h>

#include "common/decimal.hpp"
#include "common/format.hpp"
#include "common/progress_bar.hpp"
#include "common/utf8.hpp"
#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace testing;

TEST_CASE("decimal numbers are read alike with any standard library") {
  for (const auto parse : {common::parse_decimal, common::parse_decimal_by_strtod}) {
    CHECK(parse("010") == 10.0);
    CHECK(parse("-.5E+1") == -5.0);
    CHECK(parse("0e-999") == 0.0);
    CHECK(parse("5e-324") == std::numeric_limits<double>::denorm_min());
    for (const char* text : {"", "-", ".", "+1", " 1", "1 ", "1e", "1,5", "1.2.3", "0x10", "nan",
                             "inf", "-infinity", "1e999", "1e-999"}) {
      CAPTURE(text);
      CHECK_FALSE(parse(text).has_value());
    }
    auto rng = seeded();
    for (int i = 0; i < 1000; ++i) {
      const double x = uniform(rng, -1, 1) * std::pow(10, uniform(rng, -300, 300));
      REQUIRE(parse(common::significant(x, 17)) == x);
    }
  }
}

TEST_CASE("any bytes become UTF-8, and UTF-8 stays as it is") {
  const std::string valid = "a\u00e9\u0800\ud7ff\ue000\U00010000\U0010ffff";
  CHECK(common::is_utf8(valid));
  CHECK(common::as_utf8(valid) == valid);
  CHECK(common::as_utf8("Zürich/H\xf6he\x80") == "Zürich/Höhe€");
  // Cut off, stray, overlong in each size, a surrogate, and beyond Unicode.
  for (const char* bytes : {"\xe2\x82", "\xa9", "\xc1\xbf", "\xe0\x9f\xbf", "\xf0\x8f\xbf\xbf",
                            "\xed\xa0\x80", "\xf4\x90\x80\x80"}) {
    CHECK_FALSE(common::is_utf8(bytes));
    CHECK(common::as_utf8(bytes) == common::from_windows_1252(bytes));
  }
}

TEST_CASE("on a terminal, long work shows its seconds or its share, and the innermost shows") {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
  const int screen = open(ptsname(terminal), O_WRONLY | O_NOCTTY);
  const int before = dup(STDERR_FILENO);
  dup2(screen, STDERR_FILENO);
  std::string shown;
  const auto wait_for = [&](const std::string& text) {
    for (pollfd waiting{terminal, POLLIN, 0}; shown.find(text) == std::string::npos &&
                                              shown.size() < 5000 &&
                                              poll(&waiting, 1, 20'000) > 0;) {
      char letter = 0;
      if (read(terminal, &letter, 1) == 1) shown += letter;
    }
  };
  {
    const common::progress_bar outer("fitting");
    wait_for("fitting: 1 s");
    common::progress_bar inner("sampling");
    inner(0.5);
    wait_for("] 50%");
  }
  wait_for("\r\033[K");
  dup2(before, STDERR_FILENO);
  for (const int descriptor : {before, screen, terminal}) close(descriptor);
  CHECK_THAT(shown, says("fitting: 1 s") && says("sampling [############ ") && says("\r\033[K"));
}
