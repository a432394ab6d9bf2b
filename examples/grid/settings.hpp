// What the command line asked for.
#pragma once

#include "cells.hpp"
#include "record.hpp"

namespace grid {

struct settings {
  input_settings input;
  std::string output;
  fit_settings fit;
  std::string covariate_file;            // empty if the covariates are variables of the input
  std::map<std::string, double> future;  // by lower-case name
  double false_discovery_rate = 0.05;
  std::size_t slab_cells = 0;
};

/// Empty, with the status to exit with, after --help, --version or a mistake. It prints only if
/// `speaks`.
std::optional<settings> parse_command_line(int argc, const char* const* argv, bool is_alone,
                                           bool speaks, int& status);

}  // namespace grid
