// The little of NetCDF's C interface that is needed, with errors as exceptions.
#pragma once

#include <netcdf.h>

#include <array>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace grid {

class netcdf_file {
 public:
  enum class access { read, create };

  /// `name` is what messages call the file. The path is made absolute, so that it is never taken
  /// for a URL.
  netcdf_file(const std::filesystem::path& path, access mode, std::string name)
      : name_(std::move(name)) {
    const std::string absolute = std::filesystem::absolute(path).lexically_normal().string();
    check(mode == access::read ? nc_open(absolute.c_str(), NC_NOWRITE, &id_)
                               : nc_create(absolute.c_str(), NC_NETCDF4, &id_));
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

  /// -1 if there is none.
  int variable(const std::string& name) const {
    int found = -1;
    return nc_inq_varid(id_, name.c_str(), &found) == NC_NOERR ? found : -1;
  }

  std::string variable_name(int variable) const {
    std::array<char, NC_MAX_NAME + 1> name{};
    check(nc_inq_varname(id_, variable, name.data()));
    return name.data();
  }

  std::vector<int> dimensions(int variable) const {
    int count = 0;
    check(nc_inq_varndims(id_, variable, &count));
    std::vector<int> ids(count);
    check(nc_inq_vardimid(id_, variable, ids.data()));
    return ids;
  }

  /// The name and the length.
  std::pair<std::string, std::size_t> dimension(int dimension_id) const {
    std::array<char, NC_MAX_NAME + 1> name{};
    std::size_t length = 0;
    check(nc_inq_dim(id_, dimension_id, name.data(), &length));
    return {name.data(), length};
  }

  /// An attribute's text; empty if there is none.
  std::string text(int variable, const char* attribute) const {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    if (variable < 0 || nc_inq_att(id_, variable, attribute, &type, &length) != NC_NOERR) return "";
    std::string value(length, '\0');
    if (type == NC_CHAR) check(nc_get_att_text(id_, variable, attribute, value.data()));
    if (type == NC_STRING && length == 1) {
      char* owned = nullptr;
      check(nc_get_att_string(id_, variable, attribute, &owned));
      value = owned != nullptr ? owned : "";
      nc_free_string(1, &owned);
    }
    return value.substr(0, value.find('\0'));
  }

  /// An attribute's numbers; none if there is none. Some writers store a number as text.
  std::vector<double> numbers(int variable, const char* attribute) const {
    std::size_t length = 0;
    if (nc_inq_attlen(id_, variable, attribute, &length) != NC_NOERR) return {};
    std::vector<double> values(length);
    if (nc_get_att_double(id_, variable, attribute, values.data()) == NC_NOERR) return values;
    try {
      return {std::stod(text(variable, attribute))};
    } catch (const std::logic_error&) {
      fail(std::string("the attribute ") + attribute + " is not a number");
    }
  }

  void set_text(int variable, const char* attribute, const std::string& value) const {
    if (!value.empty())
      check(nc_put_att_text(id_, variable, attribute, value.size(), value.data()));
  }

 private:
  int id_ = -1;
  std::string name_;
};

}  // namespace grid
