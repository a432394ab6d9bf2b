// Time bounds, zones and paths: each form must give the maps of the plain one, or be refused.
#include "common/format.hpp"
#include "support.hpp"
#include "support/statistics.hpp"

using namespace testing;

namespace {

// Forty years from 1971 in two cells, on a calendar of 360 days.
struct with_years : grid_workspace {
  std::vector<double> values;

  struct form {
    int first = 0;
    int count = 40;
    std::string attributes = "time:bounds = \"ends\";";
    double per_day = 1;  // of the bounds' unit
    double origin = 0;   // of the bounds, in days after that of the times
    int start = 0;       // of each block, in days after New Year
  };

  with_years() {
    auto rng = seeded();
    for (int i = 0; i < 80; ++i) values.push_back(30 - std::log(-std::log(uniform(rng, 0, 1))));
  }

  // Each step is stamped at its end.
  void save(const std::string& name, const form& f) const {
    std::vector<std::string> times;
    std::vector<std::string> ends;
    std::vector<std::string> x;
    for (int t = f.first; t < f.first + f.count; ++t) {
      times.push_back(std::to_string(360 * (t + 1) + f.start));
      for (const int k : {0, 1}) {
        ends.push_back(std::to_string((360 * (t + k) + f.start - f.origin) * f.per_day));
        x.push_back(std::to_string(values[2 * t + k]));
      }
    }
    generate(name,
             "netcdf in { dimensions: time = " + std::to_string(f.count) +
                 "; two = 2; cell = 2; variables: double x(time, cell); double ends(time, two);"
                 "double time(time); time:units = \"days since 1971-01-01\";"
                 "time:calendar = \"360_day\";" +
                 f.attributes + " data: time = " + common::joined(times) +
                 "; ends = " + common::joined(ends) + "; x = " + common::joined(x) + "; }");
  }

  static std::string command(const std::string& files) {
    return alone() + files + " out.nc --variable x --model M2";
  }
};

}  // namespace

TEST_CASE_METHOD(with_years, "time bounds may have units of their own") {
  save("plain.nc", {});
  const std::string expected = maps_from(command("plain.nc"));
  CHECK_THAT(expected, says("first_year = 1971") && says("last_year = 2010"));
  const std::string bounds = form{}.attributes;
  save("own.nc", {.attributes = bounds + "ends:units = \"hours since 1961-01-01\";",
                  .per_day = 24,
                  .origin = -3600});
  CHECK(maps_from(command("own.nc")) == expected);
  save("unsaid.nc", {.origin = -3600});
  refuses("unsaid.nc out.nc --variable x", "lie years from their times");
  save("other.nc", {.attributes = bounds + "ends:calendar = \"noleap\";"});
  refuses("other.nc out.nc --variable x", "another calendar");
}

TEST_CASE_METHOD(with_years, "a file without bounds takes those of the files beside it") {
  for (const int start : {0, 270}) {
    save("whole.nc", {.start = start});
    const std::string expected = maps_from(command("whole.nc"));
    for (const int bounded : {10, 30}) {
      save("a.nc", {.count = bounded, .start = start});
      save("b.nc", {.first = bounded, .count = 40 - bounded, .attributes = "", .start = start});
      CHECK(maps_from(command("a.nc b.nc")) == expected);
      CHECK(maps_from(command("b.nc a.nc")) == expected);
    }
  }
}

TEST_CASE_METHOD(with_years, "a calendar by month_lengths is refused unless it is the named one") {
  const std::string thirties = "time:month_lengths = 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, ";
  save("same.nc", {.attributes = thirties + "30, 30;"});
  succeeds(command("same.nc"));
  save("own.nc", {.attributes = thirties + "30, 35;"});
  refuses("own.nc out.nc --variable x", "month_lengths");
}

TEST_CASE_METHOD(with_years,
                 "an end without bounds that is far milder than the rest is warned of") {
  save("in.nc", {.attributes = ""});
  CHECK(succeeds(command("in.nc")).err.empty());
  values.back() = 25;
  save("in.nc", {.attributes = ""});
  CHECK_THAT(succeeds(command("in.nc")).err,
             says("last step, 2011, is probably a part year") && says("50% of the cells"));
  CHECK_THAT(succeeds(command("in.nc") + " --minima").err, !says("part year"));
  values.front() = 50;
  save("in.nc", {.attributes = ""});
  CHECK_THAT(succeeds(command("in.nc") + " --minima").err, says("first step, 1972, is probably"));
  save("in.nc", {});
  CHECK_THAT(succeeds(command("in.nc")).err, !says("part year"));
}

TEST_CASE_METHOD(with_years, "a path leads where the system would take it") {
  succeeds("mkdir -p far/inner && ln -s far/inner link");
  save("far/in.nc", {.count = 30});
  save("in.nc", {});
  CHECK_THAT(succeeds(alone() + "link/../in.nc link/../out.nc --variable x").out, says("30 years"));
  CHECK(map("far/out.nc", "n_blocks")[0] == 30);
  refuses("absent/../in.nc out.nc --variable x", "No such file");
  refuses("'far\\in.nc' out.nc --variable x", "backslash");
}
