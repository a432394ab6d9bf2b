// Daily values in many files and chunks, and runs that are killed.
#include <gevchain/core.hpp>

#include "support.hpp"
#include "support/statistics.hpp"

using namespace testing;

namespace {

// Twenty years of days from 1 March 1990, on 4 x 6 cells. Cell 1 lacks two months, and cell 2 a
// week.
struct with_days : grid_workspace {
  static constexpr std::size_t days = 7305;
  static constexpr std::size_t cells = 24;
  std::vector<double> values = std::vector<double>(days * cells);

  with_days() {
    auto rng = seeded();
    for (double& value : values) value = static_cast<float>(-std::log(uniform(rng, 0, 1)));
    for (std::size_t t = 1000; t < 1060; ++t)
      values[t * cells + 1] = values[(t % 7 + 1000) * cells + 2] = missing;
  }

  // Compressed in chunks of this shape, or else whole.
  void save(const std::string& name, std::size_t first, std::size_t count,
            const std::vector<std::size_t>& chunk = {}, double south = 0) const {
    const grid::netcdf_file file(path(name), grid::netcdf_file::access::create, name);
    const std::array names{"time", "lat", "lon"};
    const std::array<std::size_t, 3> shape{count, 4, 6};
    std::vector<int> ids(3);
    for (std::size_t d = 0; d < 3; ++d) {
      file.check(nc_def_dim(file.id(), names.at(d), shape.at(d), &ids[d]));
      std::vector<double> places(shape.at(d));
      std::iota(places.begin(), places.end(), d == 0 ? static_cast<double>(first) : south);
      file.check(nc_put_var_double(
          file.id(), grid::variable(file).define(names.at(d), NC_DOUBLE, {ids[d]}).id(),
          places.data()));
    }
    grid::variable(file, "time").set("units", "days since 1990-03-01 12:00");
    const int id = grid::variable(file).define("pr", NC_FLOAT, ids).id();
    if (!chunk.empty()) {
      file.check(nc_def_var_chunking(file.id(), id, NC_CHUNKED, chunk.data()));
      file.check(nc_def_var_deflate(file.id(), id, 0, 1, 1));
    }
    file.check(nc_put_var_double(file.id(), id, &values[first * cells]));
  }

  std::vector<double> blocks_of(std::size_t cell, const gevchain::block_options& options) const {
    std::vector<std::chrono::sys_days> dates;
    std::vector<double> y;
    for (std::size_t t = 0; t < days; ++t) {
      dates.push_back(std::chrono::sys_days(std::chrono::year(1990) / 3 / 1) +
                      std::chrono::days(t));
      y.push_back(values[t * cells + cell]);
    }
    return gevchain::detail::without_missing(block_extrema(dates, y, options).values());
  }
};

}  // namespace

TEST_CASE_METHOD(with_days, "daily values give the blocks that the library forms") {
  using gevchain::block_rule;
  save("in.nc", 0, days);
  for (const auto& [flags, options] : std::vector<std::pair<std::string, gevchain::block_options>>{
           {"", {}},
           {"--block water-year --min-coverage 0.5",
            {.rule = block_rule::water_year(), .min_coverage = 0.5}},
           {"--block ndjf --minima",
            {block_rule::season(std::chrono::November, std::chrono::February),
             gevchain::extremes::minima}},
           {"--block season", {block_rule::quarterly(std::chrono::March)}}}) {
    succeeds(alone() + "in.nc out.nc --variable pr --model M1 " + flags);
    for (std::size_t c = 0; c < 4; ++c) {
      CAPTURE(flags, c);
      std::vector<double> y = blocks_of(c, options);
      CHECK(map("out.nc", "n_blocks")[c] == static_cast<double>(y.size()));
      if (map("out.nc", "status")[c] != 0) continue;
      for (double& value : y) value *= options.kind == gevchain::extremes::minima ? -1 : 1;
      const gevchain::gev_distribution g{map("out.nc", "mu0")[c], map("out.nc", "sigma")[c],
                                         map("out.nc", "xi")[c]};
      CHECK_THAT(map("out.nc", "log_likelihood")[c], near(log_likelihood(g, y), 1e-8));
    }
  }
  const finished done = succeeds(alone() + "in.nc out.nc --variable pr");
  CHECK_THAT(done.err, says("dropped: 1990 (83%), 2010 (16%)") && says("coverage: 1;"));
  CHECK_THAT(done.out, says("19 years from 1991"));
  CHECK(map("out.nc", "n_dropped")[1] == 1);
}

TEST_CASE_METHOD(with_days, "the maps are the same from any files, chunks and ranks") {
  save("whole.nc", 0, days);
  save("by_day.nc", 0, days, {1, 4, 6});
  save("by_row.nc", 0, days, {days, 1, 3});
  save("c.nc", 0, 500, {7, 2, 6});
  save("a.nc", 500, 4000);
  save("b.nc", 4500, days - 4500, {100, 4, 4});
  const std::string rest = " out.nc --variable pr --block water-year";
  const std::string expected = maps_from(alone() + "whole.nc" + rest);
  CHECK(maps_from(alone() + "by_day.nc" + rest) == expected);
  CHECK(maps_from(alone() + "by_row.nc" + rest) == expected);
  CHECK(maps_from(alone() + "a.nc b.nc c.nc --slab-cells 24" + rest) == expected);
  CHECK(maps_from(launcher() + "-n 2 " + alone() + "a.nc b.nc c.nc --slab-cells 5" + rest) ==
        expected);

  save("moved.nc", 0, 500, {}, 10);
  refuses("a.nc moved.nc" + rest, "moved.nc: its coordinate 'lat' is not that of a.nc");
  refuses("a.nc whole.nc" + rest, "two steps have the same time, on 1991-07-14");
  refuses("a.nc b.nc c.nc --variable pr", "will not write c.nc");
}

TEST_CASE_METHOD(grid_workspace,
                 "files of other places, or with their dimensions turned, are not joined") {
  const auto make = [&](const char* name, const std::string& over, const std::string& site,
                        const std::string& year) {
    generate(name,
             "netcdf in { dimensions: time = 1; x = 2; y = 2; variables: int time(time); string "
             "site; float v(time, " +
                 over + "); v:coordinates = \"site\"; data: time = " + year + "; site = \"" + site +
                 "\"; }");
  };
  make("a.nc", "y, x", "here", "2000");
  make("b.nc", "y, x", "here", "2001");
  make("turned.nc", "x, y", "here", "2001");
  make("other.nc", "y, x", "there", "2001");
  CHECK_THAT(succeeds(alone() + "a.nc b.nc out.nc --variable v").out, says("2 years from 2000"));
  refuses("a.nc turned.nc out.nc --variable v", "order or the length of its dimensions");
  refuses("a.nc other.nc out.nc --variable v", "its coordinate 'site'");
}

TEST_CASE_METHOD(with_days,
                 "a winter gets its own months' covariate, from days or from its maximum") {
  save("days.nc", 0, days);
  auto rng = seeded();
  std::string table = "year,month,index\n";
  for (int month = 0; month < 12 * 23; ++month)
    table += std::to_string(1989 + month / 12) + ',' + std::to_string(month % 12 + 1) + ',' +
             std::to_string(uniform(rng, -1, 1)) + '\n';
  write("index.csv", table);
  std::string ends;
  std::string maxima;
  int winter = 0;
  for (const double y :
       blocks_of(0, {gevchain::block_rule::season(std::chrono::December, std::chrono::February)})) {
    const char* const comma = winter == 0 ? "" : ",";
    ends.append(comma)
        .append(std::to_string(12 * winter))
        .append(",")
        .append(std::to_string(12 * winter + 3));
    maxima.append(comma).append(std::to_string(y * 1e9)).append("e-9");
    ++winter;
  }
  generate("winters.nc",
           "netcdf in { dimensions: time = 20; nv = 2; variables: int time(time); time:bounds = "
           "\"ends\";"
           " time:units = \"months since 1990-12-01\"; int ends(time, nv); float pr(time); data: "
           "ends = " +
               ends + "; pr = " + maxima + "; }");
  const auto slope_from = [&](const std::string& input) {
    succeeds(alone() + input +
             " out.nc --variable pr --model M1 --location index --covariates index.csv");
    return map("out.nc", "mu_index")[0];
  };
  const double expected = slope_from("days.nc --block djf");
  CHECK(std::abs(expected) < 10);
  CHECK_THAT(slope_from("winters.nc --block djf"), near(expected, 1e-6));
  CHECK_THAT(slope_from("winters.nc"), near(expected, 1e-6));

  // A covariate that is the winter's own maximum leaves nothing to fit, but only if the years
  // agree.
  for (const char* input : {"days.nc --block djf --covariates",
                            "winters.nc --block djf --covariates", "winters.nc --covariates"}) {
    succeeds(alone() + input + " winters.nc out.nc --variable pr --model M1 --location pr");
    CHECK(map("out.nc", "status")[0] == 3);
  }
  succeeds(alone() + "winters.nc out.nc --block djf --variable pr --model M1 --location pr");
  CHECK(map("out.nc", "status")[0] == 3);
}

#ifdef __linux__
TEST_CASE_METHOD(with_days, "a file that is chunked by time is read once for all slabs") {
  save("in.nc", 0, days, {100, 4, 6});
  const auto bytes_read = [&](const std::string& slab) {
    return std::stod(succeeds(alone() + "in.nc out.nc --variable pr --model M1 --slab-cells " +
                              slab + " >&2 && sed -n 's/^rchar: //p' /proc/$$/io")
                         .out);
  };
  const auto size = static_cast<double>(std::filesystem::file_size(path("in.nc")));
  CHECK(bytes_read("4") < bytes_read("24") + 2 * size);  // and not five times its size
}
#endif

TEST_CASE_METHOD(with_days, "a killed run goes on where it stopped, and leaves nothing behind") {
  save("in.nc", 0, days, {100, 4, 6});
  const std::string command = alone() +
                              "in.nc out.nc --variable pr --block month --model M3 --family "
                              "husler-reiss --intervals profile --return-periods 100 --threads 1 ";
  const std::string expected = maps_from(command);
  // The run is stopped while its progress is looked at, so that it cannot finish in between.
  const std::string killed = command +
                             "--slab-cells 1 & until kill -STOP $! && ncdump -v fitted "
                             "out.nc.resume 2>&1 | grep -q '^  1, 1,'; "
                             "do kill -CONT $! || exit 1; sleep 0.01; done; ";
  CHECK_THAT(succeeds(killed + command + "; kill -KILL $!").err,
             says("another run is using out.nc.resume"));
  CHECK(files() == std::vector<std::string>{"in.nc", "out.nc.resume"});
  succeeds("cp out.nc.resume kept");
  CHECK(map("kept", "fitted").back() == 0);

  CHECK_THAT(succeeds(launcher() + "-n 2 " + command).err, says("goes on from out.nc.resume"));
  CHECK(run("ncdump -p 17,17 out.nc").out == expected);
  CHECK(files() == std::vector<std::string>{"in.nc", "kept", "out.nc"});
  CHECK_THAT(
      succeeds("mv kept out.nc.resume && " + alone() + "in.nc out.nc --variable pr --model M1").err,
      says("starts afresh"));
  write("out.nc.resume", "my notes");
  refuses("in.nc out.nc --variable pr", "not a checkpoint");
  CHECK(read("out.nc.resume") == "my notes");
}
