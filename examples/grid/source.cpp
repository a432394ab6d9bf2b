#include "source.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "common/format.hpp"

namespace grid {
namespace {

bool looks_like_time(const netcdf_file& file, const std::string& name) {
  const int coordinate = file.variable(name);
  const std::array names{"time", "Time", "TIME", "year", "Year", "YEAR", "years", "t"};
  return std::find(names.begin(), names.end(), name) != names.end() ||
         file.text(coordinate, "axis") == "T" || file.text(coordinate, "standard_name") == "time" ||
         file.text(coordinate, "units").find(" since ") != std::string::npos;
}

double first_or(const std::vector<double>& values, double otherwise) {
  return values.empty() ? otherwise : values[0];
}

// The middle of each step's bounds, as its own stamp may lie at its end; 1, 2, ... without a
// coordinate.
std::vector<double> read_times(const netcdf_file& file, int coordinate, std::size_t steps) {
  std::vector<double> values(steps);
  std::iota(values.begin(), values.end(), 1);
  if (coordinate < 0) return values;
  file.check(nc_get_var_double(file.id(), coordinate, values.data()));
  const int bounds = file.variable(file.text(coordinate, "bounds"));
  const std::vector<int> shape = bounds < 0 ? std::vector<int>{} : file.dimensions(bounds);
  if (shape.size() != 2 || shape[0] != file.dimensions(coordinate)[0] ||
      file.dimension(shape[1]).second != 2)
    return values;
  std::vector<double> ends(2 * steps);
  file.check(nc_get_var_double(file.id(), bounds, ends.data()));
  for (std::size_t i = 0; i < steps; ++i) values[i] = (ends[2 * i] + ends[2 * i + 1]) / 2;
  return values;
}

// A classic file that was cut short reads as zeros, with no error from the library.
void check_whole(const netcdf_file& file, const std::string& path) {
  int format = 0;
  int variables = 0;
  file.check(nc_inq_format(file.id(), &format));
  file.check(nc_inq_nvars(file.id(), &variables));
  if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC) return;
  std::size_t needed = 0;
  for (int v = 0; v < variables; ++v) {
    nc_type type = NC_NAT;
    std::size_t bytes = 0;
    file.check(nc_inq_vartype(file.id(), v, &type));
    file.check(nc_inq_type(file.id(), type, nullptr, &bytes));
    for (const int dimension : file.dimensions(v)) bytes *= file.dimension(dimension).second;
    needed += bytes;
  }
  if (std::filesystem::file_size(path) < needed)
    file.fail("the file is shorter than its data: it was cut off");
}

}  // namespace

slab_plan::slab_plan(std::vector<std::size_t> shape, std::size_t most)
    : shape_(std::move(shape)), extent_(shape_.size()) {
  for (std::size_t d = shape_.size(); d-- > 0;) {
    extent_[d] = std::max<std::size_t>(1, std::min(shape_[d], most));
    most /= extent_[d];
    size_ *= (shape_[d] + extent_[d] - 1) / extent_[d];
  }
}

slab slab_plan::operator[](std::size_t index) const {
  slab box{shape_, shape_, 1};
  for (std::size_t d = shape_.size(); d-- > 0;) {
    const std::size_t along = (shape_[d] + extent_[d] - 1) / extent_[d];
    box.start[d] = index % along * extent_[d];
    box.count[d] = std::min(extent_[d], shape_[d] - box.start[d]);
    box.cells *= box.count[d];
    index /= along;
  }
  return box;
}

source::source(const std::string& path, const std::string& name, const std::string& time_name)
    : file_(path, netcdf_file::access::read, path), variable_(file_.variable(name)) {
  if (variable_ < 0) {
    int count = 0;
    file_.check(nc_inq_nvars(file_.id(), &count));
    std::vector<std::string> names(count);
    for (int v = 0; v < count; ++v) names[v] = file_.variable_name(v);
    file_.fail("there is no variable '" + name + "'; there are " + common::joined(names));
  }
  check_whole(file_, path);
  find_time(time_name);
  read_packing();
}

void source::find_time(const std::string& time_name) {
  std::vector<std::string> names;
  int candidates = 0;
  for (const int id : file_.dimensions(variable_)) {
    const auto [name, length] = file_.dimension(id);
    if (time_name.empty() ? looks_like_time(file_, name) : name == time_name) {
      ++candidates;
      time_dimension_ = id;
      time_position_ = std::ssize(names);
    } else {
      map_dimensions_.push_back(id);
      shape_.push_back(length);
    }
    names.push_back(name);
  }
  if (candidates != 1)
    file_.fail("cannot tell the time dimension among (" + common::joined(names) +
               "): name it with --time");

  const auto along_time = [&](const std::string& name) {
    const int id = file_.variable(name);
    return id >= 0 && file_.dimensions(id) == std::vector{time_dimension_} ? id : -1;
  };
  // A time without CF units may be a mere index, beside a variable that holds the years.
  int coordinate = along_time(names[time_position_]);
  if (file_.text(coordinate, "units").find(" since ") == std::string::npos &&
      along_time("year") >= 0)
    coordinate = along_time("year");
  const std::vector<double> values =
      read_times(file_, coordinate, file_.dimension(time_dimension_).second);
  try {
    time_ =
        make_time_axis(values, file_.text(coordinate, "units"), file_.text(coordinate, "calendar"));
  } catch (const std::runtime_error& error) {
    file_.fail(error.what());
  }
}

void source::read_packing() {
  nc_type type = NC_NAT;
  file_.check(nc_inq_vartype(file_.id(), variable_, &type));
  // What was never written holds the type's default, except in bytes, which use every value.
  const std::map<nc_type, double> default_fill{{NC_SHORT, NC_FILL_SHORT},
                                               {NC_USHORT, NC_FILL_USHORT},
                                               {NC_INT, NC_FILL_INT},
                                               {NC_UINT, NC_FILL_UINT},
                                               {NC_INT64, static_cast<double>(NC_FILL_INT64)},
                                               {NC_UINT64, static_cast<double>(NC_FILL_UINT64)},
                                               {NC_FLOAT, NC_FILL_FLOAT},
                                               {NC_DOUBLE, NC_FILL_DOUBLE}};
  if (!default_fill.contains(type) && type != NC_BYTE && type != NC_UBYTE)
    file_.fail("the variable does not hold numbers");
  missing_ = file_.numbers(variable_, "_FillValue");
  if (missing_.empty() && default_fill.contains(type)) missing_ = {default_fill.at(type)};
  for (const double code : file_.numbers(variable_, "missing_value")) missing_.push_back(code);
  if (file_.text(variable_, "_Unsigned") == "true")
    wrap_ = type == NC_BYTE ? 0x1p8 : type == NC_SHORT ? 0x1p16 : 0x1p32;
  scale_ = first_or(file_.numbers(variable_, "scale_factor"), 1);
  offset_ = first_or(file_.numbers(variable_, "add_offset"), 0);

  // CF gives a valid range in stored values. One of another type means something else: leave it.
  const auto stored = [&](const char* attribute) {
    nc_type own = NC_NAT;
    const bool packed = scale_ != 1 || offset_ != 0;
    const bool usable = nc_inq_atttype(file_.id(), variable_, attribute, &own) == NC_NOERR &&
                        (own == type || !packed) && wrap_ == 0;
    return usable ? file_.numbers(variable_, attribute) : std::vector<double>{};
  };
  valid_ = {first_or(stored("valid_min"), -HUGE_VAL), first_or(stored("valid_max"), HUGE_VAL)};
  if (const auto range = stored("valid_range"); range.size() == 2) valid_ = {range[0], range[1]};
}

double source::unpack(double stored) const {
  // A code and the data may differ in precision, as 1e20f does from 1e20. Large integers must not.
  const auto is_code = [stored](double code) {
    return stored == code || (std::abs(stored - code) < 1e-7 * std::abs(code) &&
                              (std::abs(code) > 1e19 || std::abs(code) < 1e6));
  };
  if (stored < valid_[0] || stored > valid_[1] ||
      std::any_of(missing_.begin(), missing_.end(), is_code))
    return std::nan("");
  return (stored < 0 ? stored + wrap_ : stored) * scale_ + offset_;
}

Eigen::MatrixXd source::read(const slab& box) const {
  const std::size_t steps = time_.block.size();
  std::vector<std::size_t> start = box.start;
  std::vector<std::size_t> count = box.count;
  start.insert(start.begin() + time_position_, 0);
  count.insert(count.begin() + time_position_, steps);
  std::vector<double> stored(box.cells * steps);
  file_.check(nc_get_vara_double(file_.id(), variable_, start.data(), count.data(), stored.data()));

  const std::size_t inner = std::accumulate(count.begin() + time_position_ + 1, count.end(),
                                            std::size_t{1}, std::multiplies());
  Eigen::MatrixXd cells = Eigen::MatrixXd::Constant(
      static_cast<Eigen::Index>(time_.blocks), static_cast<Eigen::Index>(box.cells), std::nan(""));
  for (std::size_t cell = 0; cell < box.cells; ++cell) {
    const double* first = &stored[cell / inner * inner * steps + cell % inner];
    double* column = cells.col(static_cast<Eigen::Index>(cell)).data();
    for (std::size_t step = 0; step < steps; ++step)
      column[time_.block[step]] = unpack(first[step * inner]);
  }
  return cells;
}

}  // namespace grid
