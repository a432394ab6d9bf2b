#include <gevchain/mle.hpp>

#include <bit>
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>

#include "support.hpp"
#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;
using grid::netcdf_file;

namespace {

// A grid of 3 x 5 cells and 41 years, of which one is absent, stored as packed shorts. Cell 0 is
// empty, cell 1 constant, cell 2 short, and cell 3 has gaps of both kinds.
struct with_grid : grid_workspace {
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
    generate(
        name,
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
            times + "; tx = " + values + "; }",
        format);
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
      if (fit.is_regular()) {
        CHECK(error(map("out.nc", "xi_se")[c], fit.standard_error("xi")) < 1e-6);
        const interval level = delta_interval(fit, quantities::return_level(100));
        CHECK(error(map("out.nc", "return_level_100_se")[c],
                    (level.upper - level.estimate) / 1.959964) < 1e-5);
      }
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
  const std::string rest = " out.nc --variable tx";
  const std::string expected = maps_from(alone() + "in.nc" + rest);
  CHECK(maps_from(alone() + "turned.nc --slab-cells 11 --threads 1" + rest) == expected);
  CHECK(maps_from(launcher() + "-n 1 " + alone() + "in.nc" + rest) == expected);
  CHECK(maps_from(launcher() + "-n 2 " + alone() + "turned.nc --slab-cells 2" + rest) == expected);
}

TEST_CASE_METHOD(with_grid, "the maps of the recommended analysis are gevchain-analyze's answer") {
  make("in.nc", false, "classic");
  const std::string flags = " --minima --draws 300 --seed 4";
  const finished done = succeeds(alone() + "in.nc out.nc --variable tx --method bayes" + flags);
  CHECK_THAT(done.out, says("the recommended analysis of 12 cells"));
  CHECK(map("out.nc", "answer_return_level_100")[1] == NC_FILL_DOUBLE);
  CHECK(map("out.nc", "findings")[2] == NC_FILL_INT);
  CHECK_THAT(run("ncdump -h out.nc").out, says("flag_masks = 1, 2, 4, 8") && says("sorted ties"));

  std::string text = "cell,year,tx\n";
  for (int c = 3; c < 15; ++c) {
    for (int t = 0; t < 41; ++t) {
      const std::string value = std::isnan(cells[c][t]) ? "NA" : std::to_string(cells[c][t]);
      text += std::to_string(c) + ',' + std::to_string(1950 + t) + ',' + value + '\n';
    }
  }
  write("cells.csv", text);
  const auto each = nlohmann::json::parse(
      succeeds(GEVCHAIN_BIN "gevchain-analyze cells.csv --each cell --json" + flags).out)["each"];
  for (std::size_t c = 3; c < 15; ++c) {
    const nlohmann::json& answer = each[c - 3]["answer"];
    const nlohmann::json& level = answer["return_levels"]["100"];
    for (const auto& [name, value] : std::map<std::string, double>{
             {"answer_return_level_100", level["estimate"]},
             {"answer_return_level_100_lower", level["lower"]},
             {"answer_return_level_100_upper", level["upper"]},
             {"answer_return_level_100_predictive", level["predictive"]},
             {"answer_next_quantile", answer["next_quantile"]["estimate"]},
             {"probability_of_dependence", answer["probability_of_dependence"]},
             {"probability_of_trend", answer["probability_of_trend"]}}) {
      CAPTURE(c, name);
      CHECK_THAT(map("out.nc", name)[c], near(value, 1e-9));
    }
    const auto mask = static_cast<unsigned>(map("out.nc", "findings")[c]);
    CHECK(std::popcount(mask) == std::ssize(each[c - 3]["findings"]));
    for (const nlohmann::json& f : each[c - 3]["findings"]) {
      const auto bit =
          std::find(finding_codes.begin(), finding_codes.end(), f["code"].get<std::string>()) -
          finding_codes.begin();
      CHECK((mask >> bit) % 2 == 1);
    }
  }
  refuses("in.nc out.nc --variable tx --draws 500", "needs --method bayes");
}

TEST_CASE_METHOD(with_grid, "those maps are the same at any ranks and threads, and after a kill") {
  make("in.nc", false, "classic");
  const std::string command = alone() + "in.nc out.nc --variable tx --method bayes --draws 300 ";
  const std::string expected = maps_from(command + "--threads 1");
  CHECK(maps_from(command + "--threads 3 --slab-cells 7") == expected);
  CHECK(maps_from(launcher() + "-n 2 " + command + "--slab-cells 2") == expected);
  // The run is stopped while its progress is looked at, so that it cannot finish in between.
  succeeds(command +
           "--slab-cells 1 & until kill -STOP $! && HDF5_USE_FILE_LOCKING=FALSE ncdump -v fitted "
           "out.nc.resume | grep -q '^  1, 1, 1, 1'; do kill -CONT $! || exit 1; sleep 0.01; done; "
           "kill -KILL $!; wait; cp out.nc.resume kept");
  CHECK(map("kept", "fitted").back() == 0);
  CHECK_THAT(succeeds(command + "--slab-cells 1").err, says("goes on from"));
  CHECK(run("ncdump -p 17,17 out.nc").out == expected);
  CHECK_THAT(succeeds("cp kept out.nc.resume && " + command + "--slab-cells 1 --seed 2").err,
             says("starts afresh"));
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

TEST_CASE_METHOD(with_grid,
                 "a covariate from a table or a NetCDF file gives the library's comparison") {
  make("in.nc", false, "classic");
  std::vector<double> warming(42);
  std::string table = "year,other,GMST\n";
  std::string monthly;
  for (std::size_t t = 0; t < warming.size(); ++t) {
    warming[t] = std::round(16 * std::sin(static_cast<double>(t)) + static_cast<double>(t)) / 32;
    table += std::to_string(1950 + t) + ",0," + std::to_string(warming[t]) + '\n';
    for (int month = 0; month < 12; ++month)
      monthly +=
          (monthly.empty() ? "" : ",") + std::to_string(warming[t] + (month % 2 == 0 ? 1 : -1));
  }
  write("gmst.csv", table);
  std::string months = "0";
  for (int month = 1; month < 12 * 42; ++month) months += ',' + std::to_string(month);
  generate("gmst.nc",
           "netcdf g { dimensions: time = 504; lat = 1; variables: int time(time); time:units = "
           "\"months since 1950-01-15\"; double gmst(time, lat); data: time = " +
               months + "; gmst = " + monthly + "; }");
  const std::string command = alone() +
                              "in.nc out.nc --variable tx --location gmst --compare gmst=0,1.25 "
                              "--level 290 --intervals profile --covariates ";
  const std::string expected = maps_from(command + "gmst.nc");
  succeeds(command + "gmst.csv");
  CHECK(run("ncdump -p 17,17 out.nc").out == expected);

  const mle_fit fit = fit_mle(cells[7], {.dependence = markov(), .location = {warming, {"gmst"}}});
  const mle_fit from = fit.at({{"gmst", 0}});
  const mle_fit to = fit.at({{"gmst", 1.25}});
  for (const auto& [name, value] : std::map<std::string, double>{
           {"mu_gmst", fit["mu_gmst"]},
           {"return_level_10_upper", profile_interval(fit, quantities::return_level(10)).upper},
           {"intensity_change_100", 1.25 * fit["mu_gmst"]},
           {"intensity_change_100_se", 1.25 * fit.standard_error("mu_gmst")},
           {"probability_ratio_10", from.return_period(to.return_level(10)) / 10},
           {"probability_to", 1 / to.return_period(290)},
           {"probability_ratio", from.return_period(290) / to.return_period(290)}}) {
    CAPTURE(name);
    CHECK(error(map("out.nc", name)[7], value) < 1e-5);
  }

  succeeds(alone() +
           "in.nc out.nc --variable tx --growth gmst --compare gmst=0,1.25 --covariates gmst.csv");
  const mle_fit grown = fit_mle(cells[7], {.dependence = markov(), .growth = {warming, {"gmst"}}});
  CHECK(error(map("out.nc", "growth_gmst")[7], grown["growth_gmst"]) < 1e-5);
  CHECK(error(map("out.nc", "intensity_change_percent")[7],
              100 * std::expm1(1.25 * grown["growth_gmst"])) < 1e-5);

  run("sed /^196/d gmst.csv > short.csv; sed /^1991/d gmst.csv > past.csv");
  const std::string plain = "in.nc out.nc --variable tx --location ";
  CHECK_THAT(succeeds(alone() + plain + "gmst --covariates past.csv").err,
             says("last value of 'gmst'"));
  refuses(plain + "gmst --covariates short.csv", "no value for 1960, 1961");
  refuses(plain + "other --covariates gmst.csv", "'other' is constant");
  refuses(plain + "tx", "one value at each time");
  refuses(plain + "gmst --compare co2=1,2", "not a covariate");
}

TEST_CASE_METHOD(with_grid, "the map of dependence follows Benjamini and Hochberg's rule") {
  make("in.nc", false, "classic");
  std::set<double> counts;
  for (const double rate : {1e-9, 1e-5, 0.001, 0.05}) {
    succeeds(alone() + "in.nc out.nc --variable tx --model M3 --fdr " + std::to_string(rate * 1e9) +
             "e-9");
    const auto p = map("out.nc", "dependence_p_value");
    std::vector<double> sorted = p;
    std::erase(sorted, NC_FILL_DOUBLE);
    std::sort(sorted.begin(), sorted.end());
    double limit = -1;
    for (std::size_t k = 0; k < sorted.size(); ++k) {
      if (sorted[k] <= rate * static_cast<double>(k + 1) / static_cast<double>(sorted.size()))
        limit = sorted[k];
    }
    const auto significant = map("out.nc", "dependence_significant");
    for (std::size_t c = 0; c < p.size(); ++c)
      CHECK(significant[c] == (p[c] == NC_FILL_DOUBLE ? NC_FILL_INT : p[c] <= limit));
    counts.insert(limit);
  }
  CHECK(counts.size() > 2);  // or the rule would hardly be tried
}

TEST_CASE_METHOD(with_grid, "xarray opens the maps") {
  if (std::string(GEVCHAIN_XARRAY_PYTHON).ends_with("NOTFOUND")) {
    std::cout << "SKIPPED: no Python with xarray was found\n";
    return;
  }
  make("in.nc", false, "classic");
  succeeds(alone() + "in.nc out.nc --variable tx");
  succeeds("ncgen -4 -o named.nc " + source_path("tests/grid/cases/string_coordinate.cdl") +
           " && " + alone() + "named.nc stations.nc --variable x");
  write("check.py", R"(import xarray
maps = xarray.open_dataset("out.nc")
assert maps.xi.dims == ("lat", "lon") and "height" in maps.coords and maps.mu0.units == "K"
assert maps.dependence_significant.isnull()[0, 0] and maps.return_level_100_se.isnull()[0, 0]
stations = xarray.open_dataset("stations.nc")
assert isinstance(stations.cell.values[0], str)
print(repr(float(maps.xi.sel(lat=0, lon=3))))
)");
  CHECK(std::stod(succeeds(GEVCHAIN_XARRAY_PYTHON " check.py").out) == map("out.nc", "xi")[7]);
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
  CHECK(grid::variable(file, "mu0").text("units") == "°C");
  for (const std::string& arguments :
       {name + ".nc out.nc --variable tx", "in.nc out.nc --variable " + name,
        "in.nc out.nc --variable tx --model " + name})
    CHECK_THAT(run(alone() + arguments).err, says("Höhe") && !says(name));
}
