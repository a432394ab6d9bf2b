// Covariates of the location, the scale or the shape.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/series.hpp>
#include <gevchain/detail/whole_number.hpp>

#include <Eigen/Core>
#include <initializer_list>
#include <string>
#include <vector>

namespace gevchain {

/// An Eigen::MatrixXd that can also be made from standard containers, each of which is a column.
class covariate_matrix : public Eigen::MatrixXd {
 public:
  /// Makes a matrix with no covariates.
  covariate_matrix() = default;
  /// Makes a matrix of zeros to fill in, with a row for each block and a column for each covariate.
  /// @throws std::invalid_argument if either count is negative.
  covariate_matrix(whole_number blocks, whole_number columns) {
    setZero(blocks.at_least(0, "covariates", "the number of rows"),
            columns.at_least(0, "covariates", "the number of columns"));
  }
  /// Copies any Eigen matrix or expression, which has a column for each covariate.
  template <class Derived>
  // NOLINTNEXTLINE(google-explicit-constructor): it stands in for a matrix
  covariate_matrix(const Eigen::EigenBase<Derived>& values) : Eigen::MatrixXd(values.derived()) {}

  /// Makes one covariate from any range of numbers.
  template <series_like S>
  requires(!detail::eigen_expression<S>)
      covariate_matrix(const S& column) {  // NOLINT(google-explicit-constructor)
    append(column);
  }

  /// Makes one covariate from each range in `columns`.
  /// @throws std::invalid_argument if their lengths differ.
  template <detail::indexed_range Columns>
  requires(!detail::eigen_expression<Columns> && series_like<detail::element_t<Columns>>)
      covariate_matrix(const Columns& columns) {  // NOLINT(google-explicit-constructor)
    for (const auto& column : columns) append(column);
  }

  /// Makes one covariate from each range in braces.
  /// @throws std::invalid_argument if their lengths differ.
  template <series_like S>
  requires(!detail::eigen_expression<S>) covariate_matrix(std::initializer_list<S> columns) {
    for (const S& column : columns) append(column);
  }

 private:
  template <class S>
  void append(const S& column) {
    const detail::series_view<S> x("covariates", column);
    const auto size = static_cast<Eigen::Index>(x.size());
    if (cols() > 0 && size != rows()) {
      detail::raise_invalid("covariates", "one has " + std::to_string(rows()) +
                                              " values, but another has " + std::to_string(size));
    }
    Eigen::MatrixXd wider(size, cols() + 1);
    std::copy_n(data(), rows() * cols(), wider.data());
    for (Eigen::Index t = 0; t < size; ++t)
      wider(t, cols()) = static_cast<double>(x[detail::to_size(t)]);
    Eigen::MatrixXd::operator=(std::move(wider));
  }
};

/// A design matrix without its intercept. Row t belongs to block t; rows past the end of the
/// series are future blocks, for forecasts. A missing block's row may be NaN.
struct covariates {
  covariate_matrix values{};         ///< One column for each covariate.
  std::vector<std::string> names{};  ///< One for each column; x1, x2, ... if empty.
};

}  // namespace gevchain
