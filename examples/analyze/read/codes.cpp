// Numbers that stand for a missing value.
#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "columns.hpp"
#include "common/format.hpp"
#include "text.hpp"

namespace analyze {
namespace {

bool is_usual_code(double x) {
  constexpr std::array nines{99.0,   99.9,    99.99,   999.0,   999.9,    999.99,   9999.0,
                             9999.9, 9999.99, 99999.0, 99999.9, 999999.0, 9999999.0};
  return std::abs(x) >= 99 &&
         (std::find(nines.begin(), nines.end(), std::abs(x)) != nines.end() || x == -32768 ||
          std::abs(x) == 32767 || std::abs(x) == 1e20 || std::abs(x / 9.96921e36 - 1) < 1e-5);
}

// Such as -777 and 8888.8.
bool has_equal_digits(double x) {
  std::string digits = common::significant(std::abs(x));
  std::erase(digits, '.');
  return digits.size() >= 3 && digits.find_first_not_of(digits[0]) == std::string::npos;
}

// Drops a code or keeps it, and says which.
void settle(double code, bool is_missing, std::vector<double>& values, const column& c,
            notices& notes) {
  const auto count = std::count(values.begin(), values.end(), code);
  const auto first = std::find(values.begin(), values.end(), code) - values.begin();
  const std::string subject = common::significant(code) + " in " + shown(c.label) + " (" +
                              std::to_string(count) +
                              (count == 1 ? " cell, on line " : " cells, from line ") +
                              std::to_string((*c.lines)[first]) + ")";
  if (is_missing) std::replace(values.begin(), values.end(), code, std::nan(""));
  notes.push_back(subject + (is_missing
                                 ? " is taken as a code for missing; --keep-codes keeps it"
                                 : " is kept as a value; if it means missing, give --missing=" +
                                       common::significant(code)));
}

// The data in ascending order, from which the values at an end are tried as codes.
class sorted_data {
 public:
  sorted_data(const std::vector<double>& values, double sign) : sign_(sign) {
    for (const double x : values) {
      if (!std::isnan(x) && !is_usual_code(x)) x_.push_back(sign * x);
    }
    std::sort(x_.begin(), x_.end());
  }

  /// Up to three of the lowest values, if together they stand apart from all the others.
  std::vector<double> codes() const {
    std::vector<double> tried;
    std::vector<double> found;
    for (auto rest = x_.begin(); rest != x_.end() && tried.size() < 3;) {
      const auto first = std::exchange(rest, std::upper_bound(rest, x_.end(), *rest));
      const double code = sign_ * *first;
      const bool is_repeated = rest - first >= (code == std::floor(code) ? 2 : 3);
      if (code == 0 || !(is_repeated || has_equal_digits(code))) break;
      tried.push_back(code);
      if (stands_apart(code, {rest, x_.end()}, rest - first)) found = tried;
    }
    return found;
  }

  /// A whole number that is the only value below 0.
  std::optional<double> lone_negative() const {
    if (x_.size() < 100 || x_[0] >= 0 || x_[0] != std::floor(x_[0])) return {};
    const auto rest = std::upper_bound(x_.begin(), x_.end(), x_[0]);
    return rest != x_.end() && *rest >= 0 ? std::optional(x_[0]) : std::nullopt;
  }

 private:
  bool stands_apart(double code, std::span<const double> rest, std::ptrdiff_t count) const {
    double resolution = HUGE_VAL;
    int steps = 0;
    for (std::size_t i = 1; i < rest.size(); ++i) {
      if (rest[i] == rest[i - 1]) continue;
      resolution = std::min(resolution, rest[i] - rest[i - 1]);
      ++steps;
    }
    if (steps < 3) return false;  // an indicator, perhaps
    const double gap = rest.front() - sign_ * code;
    const double range = rest.back() - rest.front();
    // Two record floods may well be rounded to one figure, so a high value must be far out.
    if (sign_ < 0) return count > 1 && gap > (has_equal_digits(code) ? 3 : 30) * range;
    if (code >= 0) return false;
    if (rest.front() < 0) return gap > (count > 1 ? 1 : 3) * range;
    // Below data that are never negative, a gap that real values would have filled is enough.
    const double near =
        rest[std::min(std::max<std::size_t>(count, 10), rest.size() - 1)] - rest.front();
    return gap > 3 * resolution && (gap > 2 * near || gap > 20 * resolution);
  }

  double sign_;
  std::vector<double> x_;
};

// A usual code counts as missing where it stands apart from the data: -99 is also a cold day in
// tenths of a degree, and 9999 a river's flow.
void drop_usual_codes(std::vector<double>& values, const column& c, notices& notes) {
  std::set<double> codes;
  double least = HUGE_VAL;
  double greatest = -HUGE_VAL;
  for (const double x : values) {
    if (is_usual_code(x)) {
      codes.insert(x);
    } else if (!std::isnan(x)) {
      least = std::min(least, x);
      greatest = std::max(greatest, x);
    }
  }
  for (const double code : codes) {
    const double apart = std::max(least - code, code - greatest);
    const bool sure = code <= -9999 || (code < 0 && least >= 0);
    if (apart > 0 || sure) settle(code, apart > (sure ? 0 : greatest - least), values, c, notes);
  }
}

}  // namespace

void drop_codes(std::vector<double>& values, const column& c, notices& notes) {
  for (const double sign : {-1.0, 1.0}) {
    const sorted_data data(values, sign);
    const std::vector<double> codes = data.codes();
    for (const double code : codes) settle(code, true, values, c, notes);
    if (const auto lone = data.lone_negative(); lone && sign > 0 && codes.empty())
      settle(*lone, false, values, c, notes);
  }
  drop_usual_codes(values, c, notes);
}

}  // namespace analyze
