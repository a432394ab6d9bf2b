// gevchain-grid: a fit for every cell of a NetCDF grid, alone or under mpirun.
#include <csignal>

#include "job.hpp"

int main(int argc, char** argv) try {
  static_cast<void>(
      std::signal(SIGXFSZ, SIG_IGN));  // so that a full quota is a failed write, which cleans up
  const grid::team ranks;
  int status = 0;
  const auto s = grid::parse_command_line(argc, argv, ranks.size() == 1, ranks.leads(), status);
  if (!s) return status;
  return grid::job(ranks, *s).run() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << common::as_utf8(common::plain(error.what())) << '\n';
  return 1;
}
