#include <gevchain/mle/hypothesis_tests.hpp>

#include "grid/netcdf_file.hpp"
#include "support/catch.hpp"
#include "support/shell.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;
using grid::netcdf_file;

namespace {

// A grid of 3 x 5 cells and 41 years, of which one is absent, stored as packed shorts. Cell 0 is
// empty, cell 1 constant, cell 2 short, and cell 3 has gaps of both kinds.
struct with_grid : workspace {
  std::vector<std::vector<double>> cells;

  with_grid() {
    auto rng = seeded();
    for (int c = 0; c < 15; ++c) {
      auto y = simulate(markov_gev{gev_distribution{280 + c, 2, -0.1}, bivariate_logistic{0.6}}, 41,
                        rng);
      for (int t = 0; t < 41; ++t) {
        const bool absent = t == 20 || c == 0 || (c == 2 && t > 4) || (c == 3 && t % 9 == 2);
        y[t] = absent ? missing : c == 1 ? 280 : std::round(y[t] * 64) / 64;
      }
      cells.push_back(y);
    }
  }

  void make(const std::string& name, bool time_last, const std::string& format) const {
    std::string times;
    std::string values;
    for (int k = 0; k < 15 * 41; ++k) {
      const int t = time_last ? k % 41 : k / 15;
      const int c = time_last ? k / 41 : k % 15;
      if (t == 20) continue;
      if (c == 0) times.append(times.empty() ? "" : ",").append(std::to_string(180 + 365 * t));
      values.append(k == 0 ? "" : ",")
          .append(!std::isnan(cells[c][t]) ? std::to_string(std::lround((cells[c][t] - 280) * 64))
                  : t % 2 == 0             ? "_"
                                           : "-32000");
    }
    write("in.cdl",
          std::string("netcdf in { dimensions: time = 40; lat = 3; lon = 5; nv = 2; variables:"
                      " double time(time); time:units = \"days since 1950-01-01\"; time:calendar = "
                      "\"noleap\";"
                      " float lat(lat); lat:units = \"degrees_north\"; lat:bounds = \"lat_bnds\"; "
                      "float lat_bnds(lat, nv); double lon(lon); float height;"
                      " short tx(") +
              (time_last ? "lat, lon, time" : "time, lat, lon") +
              "); tx:scale_factor = 0.015625; tx:add_offset = 280.; tx:units = \"K\";"
              " tx:_FillValue = -32767s; tx:missing_value = -32000s; tx:coordinates = \"height\"; "
              "data: lat = -10, 0, 10; lon = 1, 2, 3, 4, 5;"
              " lat_bnds = -15, -5, -5, 5, 5, 15; height = 2; time = " +
              times + "; tx = " + values + "; }");
    REQUIRE(run("ncgen -k " + format + " -o " + name + " in.cdl && rm in.cdl").status == 0);
  }

  static std::string alone() { return GEVCHAIN_BIN "gevchain-grid "; }
  // Open MPI keeps its own allocations to the end, and must be told of a root user or few cores.
  static std::string launcher() {
    return "ASAN_OPTIONS=detect_leaks=0 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
           "OMPI_MCA_rmaps_base_oversubscribe=1 "
           "OMPI_MCA_btl=self,vader timeout 120 " GEVCHAIN_MPIEXEC " ";
  }

  std::vector<double> map(const std::string& file_name, const std::string& name) const {
    const netcdf_file file(path(file_name), netcdf_file::access::read, file_name);
    std::vector<double> values(15);
    file.check(nc_get_var_double(file.id(), file.variable(name), values.data()));
    return values;
  }
};

}  // namespace

TEST_CASE_METHOD(with_grid, "each cell's maps hold the library's fit, and bad cells a status") {
  make("in.nc", false, "classic");
  for (const extremes kind : {extremes::maxima, extremes::minima}) {
    REQUIRE(run(alone() + "in.nc out.nc --variable tx --model M4" +
                (kind == extremes::minima ? " --minima" : ""))
                .status == 0);
    const auto status = map("out.nc", "status");
    CHECK(std::vector(status.begin(), status.begin() + 3) == std::vector{1.0, 3.0, 2.0});
    CHECK(map("out.nc", "mu0")[1] == NC_FILL_DOUBLE);
    CHECK(std::count(status.begin(), status.end(), 0.0) > 6);  // or little would be compared
    for (std::size_t c = 3; c < 15; ++c) {
      const mle_fit fit = fit_mle(cells[c], m4(kind));
      REQUIRE((status[c] == 0) == fit.converged());
      if (!fit.converged()) continue;
      for (const std::string& name : fit.model().names())
        CHECK(error(map("out.nc", name)[c], fit[name], 1) < 1e-9);
      CHECK(error(map("out.nc", "next_quantile")[c], fit.next_quantile()) < 1e-9);
      CHECK(error(map("out.nc", "return_level_100")[c], fit.return_level(100)) < 1e-9);
      if (fit.is_regular())
        CHECK(error(map("out.nc", "xi_se")[c], fit.standard_error("xi")) < 1e-6);
      if (fit_mle(cells[c], m2(kind)).converged())
        CHECK_THAT(map("out.nc", "dependence_p_value")[c],
                   near(dependence_test(fit).p_value, 1e-9));
    }
  }
  CHECK_THAT(run("ncdump out.nc").out, says("lat = -10, 0, 10") && says("lat_bnds(lat, nv)") &&
                                           says("height = 2") && says("mu0:units = \"K\"") &&
                                           says("first_year = 1950"));
}

TEST_CASE_METHOD(with_grid, "the maps are the same at any ranks, slabs, layout and format") {
  make("in.nc", false, "classic");
  make("turned.nc", true, "nc4");
  const auto maps_from = [&](const std::string& command) {
    const finished done = run(command + " out.nc --variable tx");
    CAPTURE(command, done.err);
    REQUIRE(done.status == 0);
    return run("ncdump -p 17,17 out.nc && rm out.nc").out;
  };
  const std::string expected = maps_from(alone() + "in.nc");
  CHECK(maps_from(alone() + "turned.nc --slab-cells 11 --threads 1") == expected);
  CHECK(maps_from(launcher() + "-n 1 " + alone() + "in.nc") == expected);
  CHECK(maps_from(launcher() + "-n 2 " + alone() + "turned.nc --slab-cells 2") == expected);
}

TEST_CASE_METHOD(with_grid, "an error on any rank ends the job with a message and no output") {
  make("in.nc", false, "classic");
  run("head -c 1200 in.nc > cut.nc; echo old > out.nc");
  const auto before = files();
  const std::string second_rank_fails = "-n 1 " + alone() + "in.nc out.nc --variable tx : -n 1 " +
                                        alone() + "absent.nc out.nc --variable tx";
  for (const auto& [command, reason] : std::vector<std::pair<std::string, std::string>>{
           {alone() + "in.nc out.nc --variable rain", "no variable 'rain'; there are time, lat"},
           {alone() + "in.nc out.nc --variable lat", "--time"},
           {alone() + "in.nc in.nc --variable tx", "it is the input"},
           {alone() + "cut.nc out.nc --variable tx", "cut off"},
           {launcher() + "-n 2 " + alone() + "in.nc absent/out.nc --variable tx",
            "rank 0: cannot write"},
           {launcher() + second_rank_fails, "rank 1: absent.nc"}}) {
    const finished done = run(command);
    CAPTURE(command);
    CHECK(done.status == 1);
    CHECK_THAT(done.err, says(reason));
    CHECK(files() == before);
    CHECK(read("out.nc") == "old\n");
  }
}

TEST_CASE_METHOD(with_grid, "the grid's flags take decimal and finite numbers") {
  make("in.nc", false, "classic");
  const std::string command = alone() + "in.nc out.nc --variable tx --model M1 ";
  REQUIRE(run(command + "--min-blocks 041").status == 0);
  CHECK(map("out.nc", "status")[5] == 2);  // its 40 years would do for an octal 041
  for (const std::string word : {"=nan", "=inf", "=0x2"}) {
    for (const char* flag : {"--return-periods", "--min-blocks", "--threads", "--slab-cells"}) {
      const finished done = run(std::string(command).append(flag).append(word));
      CHECK(done.status == 2);
      CHECK_THAT(done.err, says("decimal number"));
    }
  }
}

TEST_CASE_METHOD(with_grid, "the grid's names and units in Latin-1 come out as UTF-8") {
  make("in.nc", false, "classic");
  REQUIRE(run(R"(ncdump in.nc | sed 's/"K"/"\\260C"/' | ncgen -o celsius.nc)").status == 0);
  const std::string name = "H\xf6he";
  CHECK_THAT(run(alone() + "celsius.nc " + name + " --variable tx").out, says("Wrote Höhe"));
  const netcdf_file file(path(name), netcdf_file::access::read, name);
  CHECK(file.text(file.variable("mu0"), "units") == "°C");
  for (const std::string& arguments :
       {name + ".nc out.nc --variable tx", "in.nc out.nc --variable " + name,
        "in.nc out.nc --variable tx --model " + name})
    CHECK_THAT(run(alone() + arguments).err, says("Höhe") && !says(name));
}
