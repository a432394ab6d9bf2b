// From a variable's stored numbers to its values, by the CF conventions.
#pragma once

#include <algorithm>
#include <cmath>

#include "netcdf_file.hpp"

namespace grid {

class packing {
 public:
  explicit packing(const variable& v);

  /// NaN where missing or invalid.
  double operator()(double stored) const {
    const double number = wrapped(stored);
    // A code and the data may differ in precision, as 1e20f does from 1e20. Large integers must
    // not.
    const auto is_code = [=](double code) {
      return stored == code || number == code ||
             (std::abs(stored - code) < 1e-7 * std::abs(code) &&
              (std::abs(code) > 1e19 || std::abs(code) < 1e6));
    };
    if (number < valid_[0] || number > valid_[1] ||
        std::any_of(missing_.begin(), missing_.end(), is_code))
      return std::nan("");
    return number * scale_ + offset_;
  }

  /// A sentence if the attributes could be read in more than one way; otherwise empty.
  std::string note;

 private:
  double wrapped(double stored) const {
    return stored < range_[0] ? stored + period_ : stored > range_[1] ? stored - period_ : stored;
  }
  void read_sign(const variable& v);
  void read_valid_range(const variable& v);

  std::vector<double> missing_;
  std::array<double, 2> valid_{-HUGE_VAL, HUGE_VAL};  // in stored numbers
  // Integers are read round the circle of their type, into the range that _Unsigned says.
  std::array<double, 2> range_{-HUGE_VAL, HUGE_VAL};
  double period_ = 0;
  double scale_ = 1;
  double offset_ = 0;
};

}  // namespace grid
