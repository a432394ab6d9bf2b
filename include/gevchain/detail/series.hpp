// One way to read a series, whether it is a standard range or an Eigen expression.
#pragma once

#include <gevchain/detail/check.hpp>
#include <gevchain/detail/indexing.hpp>

#include <Eigen/Core>
#include <cstddef>
#include <iterator>
#include <vector>

#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#error "gevchain needs Eigen 3.4 or later"
#endif

namespace gevchain {
namespace detail {

template <class S>
concept eigen_expression = requires(const S& s) {
  typename S::Scalar;
  s.derived().rows();
};

// `begin` comes first. Of a type that is no range but holds an Eigen scalar, ranges::size would
// find Eigen::internal::size, whose body does not compile for it.
template <class S>
concept indexed_range = requires(const S& s) {
  { std::ranges::begin(s) } -> std::random_access_iterator;
  { std::ranges::size(s) } -> std::integral;
};

template <class S>
using element_t = std::remove_cvref_t<decltype(*std::ranges::begin(std::declval<const S&>()))>;

template <class S>
concept range_of_numbers =
    std::ranges::input_range<S> && real_scalar<std::ranges::range_value_t<S>>;

}  // namespace detail

/// Block extrema in time order: a range or an Eigen vector expression of numbers. NaN marks a
/// missing block. A range without random access, such as a list or a filtered view, is copied.
template <class S>
concept series_like = detail::eigen_expression<S> ||
                      (detail::indexed_range<S>&& real_scalar<detail::element_t<S>>) ||
                      detail::range_of_numbers<S>;

namespace detail {

template <class S>
class series_view {
 public:
  using value_type = plain_t<element_t<S>>;

  series_view(const char* /*function*/, const S& values) : values_(values) {}

  std::size_t size() const { return std::ranges::size(values_); }
  const auto* data() const requires std::ranges::contiguous_range<const S> {
    return std::ranges::data(values_);
  }
  value_type operator[](std::size_t t) const {
    return static_cast<value_type>(std::ranges::begin(values_)[static_cast<std::ptrdiff_t>(t)]);
  }

 private:
  const S& values_;
};

template <class S>
requires(!eigen_expression<S> && !indexed_range<S>) class series_view<S> {
 public:
  using value_type = plain_t<std::ranges::range_value_t<S>>;

  series_view(const char* /*function*/, const S& values) {
    // A filtered view notes where it begins, and so cannot be read while it is const.
    if constexpr (std::ranges::range<const S>) {
      read(values);
    } else if constexpr (std::copy_constructible<S>) {
      read(S(values));
    } else {
      read(const_cast<S&>(values));  // one that owns its values is of no use declared const
    }
  }

  std::size_t size() const { return values_.size(); }
  const value_type& operator[](std::size_t t) const { return values_[t]; }

 private:
  template <class Range>
  void read(Range&& values) {
    for (auto&& value : values) values_.push_back(static_cast<value_type>(value));
  }

  std::vector<value_type> values_;
};

// Reads coefficient by coefficient, so that an expression is never copied.
template <eigen_expression S>
class series_view<S> {
 public:
  using value_type = plain_t<typename S::Scalar>;

  series_view(const char* function, const S& values)
      : values_(values.derived()), size_(to_size(values.size())), is_row_(values.rows() == 1) {
    if (values.rows() > 1 && values.cols() > 1) {
      raise_invalid(function, "the series is a matrix of " + std::to_string(values.cols()) +
                                  " columns, but must be a vector");
    }
  }

  std::size_t size() const { return size_; }
  value_type operator[](std::size_t t) const {
    const auto i = static_cast<Eigen::Index>(t);
    if constexpr (S::ColsAtCompileTime == 1) return static_cast<value_type>(values_.coeff(i, 0));
    return static_cast<value_type>(is_row_ ? values_.coeff(0, i) : values_.coeff(i, 0));
  }

 private:
  Eigen::internal::evaluator<std::remove_cvref_t<decltype(std::declval<const S&>().derived())>>
      values_;
  std::size_t size_;
  bool is_row_;
};

/// Block t, which may be missing but not infinite.
template <class View>
auto observation(const char* function, const View& y, std::size_t t) {
  auto value = y[t];
  if (!is_finite(value) && !is_nan(value)) {
    raise_invalid(function, complaint(concatenated({"series[", std::to_string(t), "]"}),
                                      static_cast<double>(primal(value)),
                                      "finite, or NaN for a missing block"));
  }
  return value;
}

/// A checked copy in double.
template <series_like S>
std::vector<double> to_vector(const char* function, const S& values) {
  const series_view<S> y(function, values);
  std::vector<double> copy(y.size());
  for (std::size_t t = 0; t < y.size(); ++t) {
    copy[t] = static_cast<double>(primal(observation(function, y, t)));
  }
  return copy;
}

inline std::vector<double> without_missing(std::vector<double> values) {
  std::erase_if(values, [](double value) { return is_nan(value); });
  return values;
}

inline void check_not_constant(const char* function, const std::vector<double>& observed) {
  for (const double value : observed) {
    if (value != observed.front()) return;
  }
  raise_invalid(function, {"the series is constant at ", to_text(observed.front())});
}

}  // namespace detail
}  // namespace gevchain
