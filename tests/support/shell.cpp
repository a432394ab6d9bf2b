#include "shell.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <random>
#include <sstream>

namespace testing {

std::string read_file(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

workspace::workspace()
    : root_(std::filesystem::temp_directory_path() /
            ("gevchain-test-" + std::to_string(std::random_device()()))) {
  std::filesystem::create_directories(root_ / "files");
}

workspace::~workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

void workspace::write(const std::string& name, const std::string& content) const {
  std::ofstream(path(name), std::ios::binary) << content;
}

std::string workspace::read(const std::string& name) const { return read_file(path(name)); }

std::vector<std::string> workspace::files() const {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(path("")))
    names.push_back(entry.path().filename().string());
  std::sort(names.begin(), names.end());
  return names;
}

finished workspace::run(const std::string& command) const {
  const int status =
      std::system(("cd '" + path("") + "' && (" + command + ") >../out 2>../err").c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
}

}  // namespace testing
