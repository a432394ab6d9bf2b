#include "packing.hpp"

#include <map>

#include "read/text.hpp"

namespace grid {
namespace {

double first_or(const std::vector<double>& values, double otherwise) {
  return values.empty() ? otherwise : values[0];
}

bool is_real(nc_type type) { return type == NC_FLOAT || type == NC_DOUBLE; }

}  // namespace

packing::packing(const variable& v)
    : missing_(v.numbers("_FillValue")),
      scale_(first_or(v.numbers("scale_factor"), 1)),
      offset_(first_or(v.numbers("add_offset"), 0)) {
  // What was never written holds the type's default, except in bytes, which use every value.
  const std::map<nc_type, double> default_fill{{NC_SHORT, NC_FILL_SHORT},
                                               {NC_USHORT, NC_FILL_USHORT},
                                               {NC_INT, NC_FILL_INT},
                                               {NC_UINT, NC_FILL_UINT},
                                               {NC_INT64, static_cast<double>(NC_FILL_INT64)},
                                               {NC_UINT64, static_cast<double>(NC_FILL_UINT64)},
                                               {NC_FLOAT, NC_FILL_FLOAT},
                                               {NC_DOUBLE, NC_FILL_DOUBLE}};
  const nc_type type = v.type();
  if (!default_fill.contains(type) && type != NC_BYTE && type != NC_UBYTE)
    v.file().fail("the variable '" + v.name() + "' does not hold numbers");
  if (missing_.empty() && default_fill.contains(type)) missing_ = {default_fill.at(type)};
  for (const double code : v.numbers("missing_value")) missing_.push_back(code);
  if (!is_real(type)) read_sign(v);
  read_valid_range(v);
}

void packing::read_sign(const variable& v) {
  const std::string mark = analyze::lowercase(v.text("_Unsigned"));
  const bool is_unsigned =
      mark == "true" || (mark != "false" && v.type() >= NC_UBYTE && v.type() != NC_INT64);
  period_ = std::exp2(8.0 * static_cast<double>(v.width()));
  range_ = is_unsigned ? std::array{0.0, period_ - 1} : std::array{-period_ / 2, period_ / 2 - 1};
}

void packing::read_valid_range(const variable& v) {
  const bool is_pair = v.numbers("valid_range").size() == 2;
  const std::array names{is_pair ? "valid_range" : "valid_min",
                         is_pair ? "valid_range" : "valid_max"};
  const bool is_packed = scale_ != 1 || offset_ != 0;
  std::array<double, 2> given = valid_;
  bool may_be_values = false;
  bool may_be_stored = true;
  bool are_reached = true;  // whether the packing can express them as values
  for (std::size_t k = 0; k < 2; ++k) {
    const std::vector<double> numbers = v.numbers(names.at(k));
    if (numbers.empty()) continue;
    const nc_type own = v.type_of(names.at(k));
    double& limit = given.at(k) = numbers.at(is_pair ? k : 0);
    if (own == v.type()) limit = wrapped(limit);
    if (v.type() == NC_FLOAT && std::abs(limit) < 1e38) limit = static_cast<float>(limit);
    may_be_values = may_be_values || (is_packed && is_real(own) && own != v.type());
    may_be_stored =
        may_be_stored && limit == std::floor(limit) && limit >= range_[0] && limit <= range_[1];
    const double as_stored = (limit - offset_) / scale_;
    are_reached = are_reached && as_stored > range_[0] - period_ / 100 &&
                  as_stored < range_[1] + period_ / 100;
  }
  valid_ = given;
  if (!may_be_values) return;

  // CF gives a valid range in stored numbers. Many files give it in values, in the type of the
  // scale.
  const bool is_stored = may_be_stored && !are_reached;
  note = "the valid range of '" + v.name() + "' is not of its packed type, and is taken to be in " +
         (is_stored ? "stored numbers" : "unpacked values");
  if (is_stored) return;
  const double slack = is_real(v.type()) ? 0 : 0.5;
  const auto [low, high] =
      std::minmax({(given[0] - offset_) / scale_, (given[1] - offset_) / scale_});
  valid_ = {low - slack, high + slack};
}

}  // namespace grid
