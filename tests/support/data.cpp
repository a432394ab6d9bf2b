#include "data.hpp"

#include <filesystem>
#include <fstream>
#include <iostream>
#include <limits>
#include <sstream>
#include <stdexcept>

namespace testing {

std::string source_path(const std::string& name) { return GEVCHAIN_SOURCE_DIR "/" + name; }

std::string data_path(const std::string& name) {
  for (const char* folder : {"examples/data/", "tests/reference/twins/"}) {
    if (std::filesystem::exists(source_path(folder + name))) return source_path(folder + name);
  }
  return GEVCHAIN_SHARED_DATA "/" + name;
}

bool is_shipped(const std::string& name) {
  return data_path(name) != GEVCHAIN_SHARED_DATA "/" + name;
}

bool available(const std::string& name) {
  if (std::filesystem::exists(data_path(name))) return true;
  std::cout << "SKIPPED: " << name << " is not in GEVCHAIN_SHARED_DATA\n";
  return false;
}

std::vector<row> read_table(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot open " + path);
  std::vector<std::string> header;
  std::vector<row> rows;
  for (std::string line; std::getline(file, line);) {
    std::istringstream cells(line);
    if (header.empty()) {
      for (std::string cell; std::getline(cells, cell, ',');) header.push_back(cell);
      continue;
    }
    row& cells_by_name = rows.emplace_back();
    for (const auto& name : header) std::getline(cells, cells_by_name[name], ',');
  }
  return rows;
}

std::vector<double> read_series(const std::string& name, const std::string& column, bool fill) {
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  const std::vector<row> rows = read_table(data_path(name));
  std::vector<double> values;
  for (const row& r : rows) {
    if (fill && r.contains("year")) {
      values.resize(std::stoi(r.at("year")) - std::stoi(rows.front().at("year")), missing);
    }
    values.push_back(r.at(column) == "NA" ? missing : std::stod(r.at(column)));
  }
  return values;
}

std::vector<std::vector<double>> read_stations(const std::string& name) {
  std::vector<std::vector<double>> all;
  std::string station;
  long next_year = 0;
  for (const row& r : read_table(data_path(name))) {
    const long year = std::stol(r.at("year"));
    if (r.at("station") != station) {
      station = r.at("station");
      next_year = year;
      all.emplace_back();
    }
    all.back().insert(all.back().end(), year - next_year, std::numeric_limits<double>::quiet_NaN());
    all.back().push_back(std::stod(r.at("value")));
    next_year = year + 1;
  }
  return all;
}

}  // namespace testing
