// The length that a classic file must have. Only its header tells where each variable begins.
#include <algorithm>
#include <cstdint>
#include <fstream>

#include "netcdf_file.hpp"

namespace grid {
namespace {

std::uint64_t in_words(std::uint64_t bytes) { return (bytes + 3) / 4 * 4; }

class classic_header {
 public:
  classic_header(const netcdf_file& file, const std::string& path)
      : file_(file), in_(path, std::ios::binary), version_(number(4) % 256) {}

  /// Where the data of each variable begin.
  std::vector<std::uint64_t> offsets() {
    count();  // of records
    for (std::uint64_t k = list(); k > 0; --k) {
      skip(count());  // a dimension's name
      count();
    }
    skip_attributes();
    std::vector<std::uint64_t> found;
    for (std::uint64_t k = list(); k > 0; --k) {
      skip(count());
      for (std::uint64_t d = count(); d > 0; --d) count();
      skip_attributes();
      number(4);  // the type
      count();    // the size, which overflows in a large variable
      found.push_back(number(version_ == 1 ? 4 : 8));
    }
    return found;
  }

 private:
  std::uint64_t number(int bytes) {
    std::uint64_t value = 0;
    for (int i = 0; i < bytes; ++i) value = value << 8U | static_cast<unsigned char>(in_.get());
    if (!in_) file_.fail("the file is truncated: it was cut off within its header");
    return value;
  }
  std::uint64_t count() { return number(version_ == 5 ? 8 : 4); }
  std::uint64_t list() {
    number(4);  // what kind of list it is
    return count();
  }
  void skip(std::uint64_t bytes) {
    in_.seekg(static_cast<std::streamoff>(in_words(bytes)), std::ios::cur);
  }
  void skip_attributes() {
    for (std::uint64_t k = list(); k > 0; --k) {
      skip(count());
      std::size_t width = 0;
      file_.check(nc_inq_type(file_.id(), static_cast<nc_type>(number(4)), nullptr, &width));
      skip(width * count());
    }
  }

  const netcdf_file& file_;
  std::ifstream in_;
  std::uint64_t version_;
};

}  // namespace

void check_whole(const netcdf_file& file, const std::string& path) {
  int format = 0;
  int unlimited = -1;
  file.check(nc_inq_format_extended(file.id(), &format, nullptr));
  if (format != NC_FORMATX_NC3) return;
  file.check(nc_inq_unlimdim(file.id(), &unlimited));
  const std::vector<std::uint64_t> offsets = classic_header(file, path).offsets();

  std::uint64_t end = 0;         // of the variables that have no records
  std::uint64_t record_end = 0;  // of the first record
  std::uint64_t records = 0;
  std::vector<std::uint64_t> parts;  // of a record
  for (std::size_t k = 0; k < offsets.size(); ++k) {
    const variable v(file, file.id(), static_cast<int>(k));
    std::uint64_t bytes = v.width();
    bool has_records = false;
    for (const dimension& d : v.dimensions()) {
      if (d.id == unlimited) {
        has_records = true;
        records = d.length;
      } else {
        bytes *= d.length;
      }
    }
    std::uint64_t& last = has_records ? record_end : end;
    last = std::max(last, offsets[k] + bytes);
    if (has_records) parts.push_back(bytes);
  }
  std::uint64_t stride = 0;
  for (const std::uint64_t bytes : parts) stride += parts.size() == 1 ? bytes : in_words(bytes);
  if (records > 0) end = std::max(end, record_end + (records - 1) * stride);
  if (const std::uintmax_t size = std::filesystem::file_size(path); size < end) {
    file.fail("the file is truncated: it was cut off at " + std::to_string(size) + " of its " +
              std::to_string(end) + " bytes");
  }
}

}  // namespace grid
