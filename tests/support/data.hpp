// The series and reference tables that tests read.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace testing {

using row = std::map<std::string, std::string>;

// The path of a file of the project.
std::string source_path(const std::string& name);

// The path of a data file: among the examples or the simulated twins, or else in the shared folder.
std::string data_path(const std::string& name);

// Whether a data file is one that the project ships.
bool is_shipped(const std::string& name);

// Whether a data file is there. If not, it prints the word that makes CTest report a skip.
bool available(const std::string& name);

// A plain comma-separated file with a header.
std::vector<row> read_table(const std::string& path);

// A column of a data file, with NaN for NA and, if `fill`, for each year that has no row.
std::vector<double> read_series(const std::string& name, const std::string& column = "value",
                                bool fill = true);

// Each station's series from a table of station, year and value, with NaN for a year without a row.
std::vector<std::vector<double>> read_stations(const std::string& name);

}  // namespace testing
