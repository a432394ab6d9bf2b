// The little of NetCDF's C interface that is needed, with errors as exceptions.
#pragma once

#include <netcdf.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace grid {

class netcdf_file {
 public:
  /// `scratch` creates a classic file, which stays sound if its writer is killed.
  enum class access { read, update, create, scratch };

  /// `name` is what messages call the file. The system resolves the path's folder, so that the path
  /// is never taken for a URL, and ".." after a link leads where it would for any other program.
  netcdf_file(const std::filesystem::path& path, access mode, std::string name)
      : name_(std::move(name)) {
    std::error_code error;
    const auto folder =
        std::filesystem::canonical(std::filesystem::absolute(path).parent_path(), error);
    if (error) fail(error.message());
    const std::string absolute = (folder / path.filename()).string();
    if (absolute.find('\\') != std::string::npos)
      fail("NetCDF would take the backslash in its path for a slash: rename it");
    if (mode == access::read || mode == access::update) {
      check(nc_open(absolute.c_str(), mode == access::read ? NC_NOWRITE : NC_WRITE, &id_));
    } else {
      check(nc_create(absolute.c_str(), mode == access::create ? NC_NETCDF4 : NC_64BIT_DATA, &id_));
    }
  }
  netcdf_file(const netcdf_file&) = delete;
  netcdf_file(netcdf_file&&) = delete;
  netcdf_file& operator=(const netcdf_file&) = delete;
  netcdf_file& operator=(netcdf_file&&) = delete;
  ~netcdf_file() {
    if (id_ >= 0) nc_close(id_);
  }

  int id() const { return id_; }
  void close() { check(nc_close(std::exchange(id_, -1))); }

  [[noreturn]] void fail(const std::string& reason) const {
    throw std::runtime_error(name_ + ": " + reason);
  }
  void check(int status) const {
    if (status != NC_NOERR) fail(nc_strerror(status));
  }

 private:
  int id_ = -1;
  std::string name_;
};

struct dimension {
  int id;
  std::string name;
  std::size_t length;
};

/// A variable of an open file, or a group's own attributes. One that was not found is false, and
/// has no attributes.
class variable {
 public:
  explicit variable(const netcdf_file& file) : variable(file, file.id(), NC_GLOBAL) {}
  variable(const netcdf_file& file, int group, int id) : file_(&file), group_(group), id_(id) {}
  /// By a path such as "x" or "obs/x".
  variable(const netcdf_file& file, const std::string& path)
      : variable(variable(file).find(path)) {}

  explicit operator bool() const { return group_ >= 0; }
  const netcdf_file& file() const { return *file_; }
  int group() const { return group_; }
  int id() const { return id_; }

  /// The variable that an attribute of this one names. As CF says, a bare name is looked for in
  /// this group and then in those around it.
  variable find(const std::string& path) const {
    int group = path.starts_with('/') ? file_->id() : group_;
    const std::size_t slash = path.rfind('/');
    for (const auto& part : std::filesystem::path(path.substr(0, slash + 1)).relative_path()) {
      if (part.empty() || part == ".") continue;
      if ((part == ".." ? nc_inq_grp_parent(group, &group)
                        : nc_inq_grp_ncid(group, part.c_str(), &group)) != NC_NOERR)
        return {*file_, -1, -1};
    }
    for (int id = -1;;) {
      if (nc_inq_varid(group, path.c_str() + (slash + 1), &id) == NC_NOERR)
        return {*file_, group, id};
      if (slash != std::string::npos || nc_inq_grp_parent(group, &group) != NC_NOERR)
        return {*file_, -1, -1};
    }
  }

  std::string name() const {
    std::array<char, NC_MAX_NAME + 1> text{};
    file_->check(nc_inq_varname(group_, id_, text.data()));
    return text.data();
  }

  nc_type type() const {
    nc_type found = NC_NAT;
    file_->check(nc_inq_vartype(group_, id_, &found));
    return found;
  }

  /// The bytes of one value.
  std::size_t width() const {
    std::size_t bytes = 0;
    file_->check(nc_inq_type(group_, type(), nullptr, &bytes));
    return bytes;
  }

  std::vector<dimension> dimensions() const {
    int count = 0;
    file_->check(nc_inq_varndims(group_, id_, &count));
    std::vector<int> ids(count);
    file_->check(nc_inq_vardimid(group_, id_, ids.data()));
    std::vector<dimension> all;
    for (const int id : ids) {
      std::array<char, NC_MAX_NAME + 1> text{};
      std::size_t length = 0;
      file_->check(nc_inq_dim(group_, id, text.data(), &length));
      all.push_back({id, text.data(), length});
    }
    return all;
  }

  /// Whether this variable exists, and has that dimension alone.
  bool lies_along(const dimension& d) const {
    return *this && dimensions().size() == 1 && dimensions()[0].id == d.id;
  }

  /// Whether that dimension is among this variable's.
  bool varies_along(const dimension& d) const {
    const std::vector<dimension> own = dimensions();
    return std::any_of(own.begin(), own.end(), [&](const dimension& e) { return e.id == d.id; });
  }

  /// The number of values.
  std::size_t size() const {
    std::size_t count = 1;
    for (const dimension& d : dimensions()) count *= d.length;
    return count;
  }

  /// All the values, as they are stored.
  std::vector<double> values() const {
    std::vector<double> all(size());
    file_->check(nc_get_var_double(group_, id_, all.data()));
    return all;
  }

  /// NC_NAT if there is no such attribute.
  nc_type type_of(const char* attribute) const {
    nc_type found = NC_NAT;
    return nc_inq_atttype(group_, id_, attribute, &found) == NC_NOERR ? found : NC_NAT;
  }

  /// An attribute's text; empty if there is none.
  std::string text(const char* attribute) const {
    std::size_t length = 0;
    if (nc_inq_attlen(group_, id_, attribute, &length) != NC_NOERR) return "";
    std::string value(length, '\0');
    if (type_of(attribute) == NC_CHAR)
      file_->check(nc_get_att_text(group_, id_, attribute, value.data()));
    if (type_of(attribute) == NC_STRING && length == 1) {
      char* owned = nullptr;
      file_->check(nc_get_att_string(group_, id_, attribute, &owned));
      value = owned != nullptr ? owned : "";
      nc_free_string(1, &owned);
    }
    return value.substr(0, value.find('\0'));
  }

  /// An attribute's numbers; none if there is none. Some writers store a number as text.
  std::vector<double> numbers(const char* attribute) const {
    std::size_t length = 0;
    if (nc_inq_attlen(group_, id_, attribute, &length) != NC_NOERR) return {};
    std::vector<double> all(length);
    if (nc_get_att_double(group_, id_, attribute, all.data()) == NC_NOERR) return all;
    try {
      return {std::stod(text(attribute))};
    } catch (const std::logic_error&) {
      file_->fail(std::string("the attribute ") + attribute + " is not a number");
    }
  }

  void set(const std::string& attribute, const std::string& value) const {
    if (!value.empty())
      file_->check(nc_put_att_text(group_, id_, attribute.c_str(), value.size(), value.data()));
  }
  void set(const std::string& attribute, nc_type stored, const std::vector<double>& all) const {
    file_->check(nc_put_att_double(group_, id_, attribute.c_str(), stored, all.size(), all.data()));
  }

  /// A new variable in this group.
  variable define(const std::string& new_name, nc_type stored, const std::vector<int>& over) const {
    int id = -1;
    file_->check(nc_def_var(group_, new_name.c_str(), stored, static_cast<int>(over.size()),
                            over.data(), &id));
    return {*file_, group_, id};
  }

 private:
  const netcdf_file* file_;
  int group_;
  int id_;
};

/// Refuses a classic file that was cut short, which the library would read as zeros.
void check_whole(const netcdf_file& file, const std::string& path);

}  // namespace grid
