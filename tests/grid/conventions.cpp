// The CF conventions, and what real files do beside them.
#include "support.hpp"
#include "support/data.hpp"

using namespace testing;

namespace {

struct with_cases : grid_workspace {
  static std::string text_of(const std::string& name) {
    return read_file(source_path("tests/grid/cases/" + name + ".cdl"));
  }

  static std::string replaced(std::string text, const std::string& old, const std::string& now) {
    REQUIRE(text.find(old) != std::string::npos);
    return text.replace(text.find(old), old.size(), now);
  }

  // Standard error, and then the output as text.
  std::string fitted(const std::string& text, const std::string& flags = "--variable x") const {
    generate("in.nc", text);
    const std::string notes = succeeds(alone() + "in.nc out.nc --model M2 " + flags).err;
    return notes + run("ncdump out.nc").out;
  }

  // A series of twelve years in one cell.
  double blocks_of(const std::string& declaration, const std::string& values) const {
    fitted("netcdf in { dimensions: year = 12; variables: " + declaration + " data: x = " + values +
           "; }");
    return map("out.nc", "n_blocks")[0];
  }
};

}  // namespace

TEST_CASE_METHOD(with_cases, "the time is found in any of its forms") {
  const std::string expected = fitted(text_of("aux_time_ref"));
  CHECK_THAT(map("out.nc", "mu1")[0], near(0.052095, 1e-6));
  const std::string auxiliary = text_of("aux_time");
  CHECK(fitted(auxiliary) == expected);
  CHECK(fitted(replaced(auxiliary, "x:coordinates=\"valid_time\";", "")) == expected);
  CHECK(fitted(replaced(replaced(replaced(auxiliary, "time=30", "step=30"), "(time)", "(step)"),
                        "(time,", "(step,")) == expected);
  CHECK(fitted(auxiliary, "--variable x --time valid_time") == expected);
  for (const char* name : {"cal_utc", "unit_ms", "climatology"})
    CHECK_THAT(fitted(text_of(name)), says("first_year = 1981") && says("last_year = 2010"));
  CHECK_THAT(fitted(replaced(text_of("cal_utc"), "\"utc\"", "\"tai\"")), says("first_year = 1981"));
}

TEST_CASE_METHOD(with_cases, "a part year is dropped, with a note") {
  const std::string water = text_of("water_partial");
  CHECK_THAT(fitted(water),
             says("dropped: 2009-10-01 to 2009-12-01 (16%)") && says("last_year = 2009"));
  CHECK(map("out.nc", "n_blocks")[0] == 29);
  CHECK_THAT(fitted(water, "--variable x --block water-year"), says("last_year = 2009"));
  refuses("in.nc out.nc --variable x --block djf", "not those of --block djf");
  CHECK_THAT(fitted(replaced(water, "cb=11231", "cb=11531")), says("first_year = 1982"));
}

TEST_CASE_METHOD(with_cases, "strings, groups and grid mappings come through") {
  CHECK_THAT(fitted(text_of("string_coordinate")), says("string cell(cell)") && says("cell = \""));
  CHECK_THAT(fitted(text_of("mapping_extended")),
             says("int crs") && says("xi:grid_mapping = \"crs: lat lon\""));
  CHECK_THAT(fitted(text_of("group"), "--variable obs/x"), says("first_year = 1981"));
  refuses("in.nc out.nc --variable x", "there are obs/time, obs/x");
  CHECK_THAT(
      fitted(
          R"(netcdf in { dimensions: time = 3; cell = 2; variables: int time(time); string cell(cell);
      data: time = 2000, 2001, 2002; cell = "a", "b";
      group: place { variables: float lat(cell); data: lat = 4, 5; }
      group: obs { variables: float x(time, cell); x:coordinates = "../place/lat"; } })",
          "--variable /obs/x"),
      says("first_year = 2000") && says("lat = 4, 5") && says("cell = \"a\"") &&
          says("xi:coordinates = \"lat\""));
}

TEST_CASE_METHOD(with_cases, "a valid range holds whatever its type, and with _Unsigned") {
  const std::string as_int = text_of("packed_range_int");
  for (const std::string& text :
       {text_of("packed_range_short"), as_int, replaced(as_int, "0,6000", "0.f,60.f"),
        replaced(as_int, "0,6000", "0.,6000.")}) {
    fitted(text);
    CHECK(map("out.nc", "n_blocks")[0] == 29);
    CHECK_THAT(map("out.nc", "return_level_100")[0], near(41.666, 1e-3));
  }
  // As unsigned bytes, these are 120 to 140, and then 254.
  const std::string bytes = "120, 127, -128, -126, 124, -116, -125, 122, 126, -123, 125, -2";
  CHECK(blocks_of("byte x(year); x:_Unsigned = \"True\"; x:valid_range = 1b, -6b;", bytes) == 11);
  CHECK_THAT(map("out.nc", "return_level_10")[0], near(135, 8));
  CHECK(
      blocks_of("byte x(year); x:_Unsigned = \"true\"; x:valid_max = 135s; x:missing_value = 128s;",
                bytes) == 9);
  CHECK(blocks_of("float x(year); x:valid_max = 0.1;", "0.1, 0.2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0") ==
        11);
}

TEST_CASE_METHOD(with_cases, "a classic file that lacks its last bytes is refused") {
  const std::string fixed = text_of("cut_classic");
  for (const std::string& text : {fixed, replaced(fixed, "time=30", "time=UNLIMITED")}) {
    for (const char* format : {"classic", "64-bit-offset", "cdf5"}) {
      generate("in.nc", text, format);
      succeeds(alone() + "in.nc out.nc --variable x --model M1 && head -c -1 in.nc > cut.nc");
      refuses("cut.nc out.nc --variable x", "truncated");
    }
  }
}
