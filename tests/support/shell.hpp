// Running the tools as a user does, in a folder of their own.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace testing {

struct finished {
  int status;
  std::string out;
  std::string err;
};

class workspace {
 public:
  workspace();
  workspace(const workspace&) = delete;
  workspace(workspace&&) = delete;
  workspace& operator=(const workspace&) = delete;
  workspace& operator=(workspace&&) = delete;
  ~workspace();

  std::string path(const std::string& name) const { return (root_ / "files" / name).string(); }
  void write(const std::string& name, const std::string& content) const;
  std::string read(const std::string& name) const;
  // The files' names, in order.
  std::vector<std::string> files() const;
  finished run(const std::string& command) const;

 private:
  std::filesystem::path root_;
};

std::string read_file(const std::string& path);

}  // namespace testing
