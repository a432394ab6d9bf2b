// Output that is written whole or not at all.
#pragma once

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <stdexcept>
#include <string>
#include <system_error>

namespace common {

/// Whether two names lead to one file, which need not exist yet.
inline bool same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code ignored;
  if (std::filesystem::exists(a, ignored)) {
    return std::filesystem::is_regular_file(a, ignored) &&
           std::filesystem::equivalent(a, b, ignored);
  }
  return std::filesystem::weakly_canonical(std::filesystem::absolute(a), ignored) ==
         std::filesystem::weakly_canonical(std::filesystem::absolute(b), ignored);
}

/// A draft beside the destination, which `commit` renames and the destructor otherwise removes.
/// A device or a pipe cannot be replaced, and is written directly.
class output_file {
 public:
  /// Throws at once if the file could not be written, so that no work is wasted.
  /// The draft is hidden, unless there is a `suffix` to add to the destination's name.
  explicit output_file(const std::filesystem::path& destination, const std::string& suffix = "")
      : name_(destination.string()), destination_(destination), draft_(destination) {
    std::error_code ignored;
    const auto status = std::filesystem::status(destination, ignored);
    if (std::filesystem::is_directory(status)) fail("it is a folder");
    if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(status)) return;
    if (std::filesystem::exists(status)) destination_ = std::filesystem::canonical(destination);
    draft_ = destination_.parent_path() /
             (suffix.empty() ? ".gevchain-" + std::to_string(std::random_device()()) + ".part"
                             : destination_.filename().string() + suffix);
    if (!std::ofstream(draft_)) fail(std::generic_category().message(errno));
    std::filesystem::remove(draft_);  // so that a run which is interrupted leaves nothing
  }
  output_file(const output_file&) = delete;
  output_file(output_file&&) = delete;
  output_file& operator=(const output_file&) = delete;
  output_file& operator=(output_file&&) = delete;
  ~output_file() { discard(); }

  const std::filesystem::path& draft() const { return draft_; }

  void commit() const {
    std::error_code error;
    if (draft_ != destination_) std::filesystem::rename(draft_, destination_, error);
    if (error) fail(error.message());
  }

  void discard() const noexcept {
    std::error_code ignored;
    if (draft_ != destination_) std::filesystem::remove(draft_, ignored);
  }

  void write(const std::string& content) const {
    std::ofstream out(draft_, std::ios::binary);
    out << content;
    out.close();
    if (!out) fail(std::generic_category().message(errno));
    commit();
  }

 private:
  [[noreturn]] void fail(const std::string& reason) const {
    throw std::runtime_error("cannot write " + name_ + ": " + reason);
  }

  std::string name_;
  std::filesystem::path destination_;
  std::filesystem::path draft_;
};

inline void finish_standard_output() {
  if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
}

}  // namespace common
