// Ways to run gevchain-grid and to read its maps.
#pragma once

#include "grid/netcdf_file.hpp"
#include "support/catch.hpp"
#include "support/shell.hpp"

namespace testing {

struct grid_workspace : workspace {
  static std::string alone() { return GEVCHAIN_BIN "gevchain-grid "; }
  // Open MPI keeps its own allocations to the end, and must be told of a root user or few cores.
  static std::string launcher() {
    return "ASAN_OPTIONS=detect_leaks=0 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
           "OMPI_MCA_rmaps_base_oversubscribe=1 "
           "OMPI_MCA_btl=self,vader timeout 120 " GEVCHAIN_MPIEXEC " ";
  }

  finished succeeds(const std::string& command) const {
    finished done = run(command);
    CAPTURE(command, done.err);
    REQUIRE(done.status == 0);
    return done;
  }

  void refuses(const std::string& arguments, const std::string& reason) const {
    const finished done = run(alone() + arguments);
    CAPTURE(arguments);
    CHECK(done.status > 0);
    CHECK_THAT(done.err, says(reason));
  }

  // Makes a file from its text.
  void generate(const std::string& name, const std::string& text,
                const std::string& format = "nc4") const {
    write("in.cdl", text);
    succeeds("ncgen -k " + format + " -o " + name + " in.cdl && rm in.cdl");
  }

  std::vector<double> map(const std::string& file_name, const std::string& name) const {
    const grid::netcdf_file file(path(file_name), grid::netcdf_file::access::read, file_name);
    return grid::variable(file, name).values();
  }

  // All that a command writes to out.nc, to the last digit.
  std::string maps_from(const std::string& command) const {
    succeeds(command);
    return run("ncdump -p 17,17 out.nc && rm out.nc").out;
  }
};

}  // namespace testing
