// The library counts with int and Eigen::Index, and the standard containers with std::size_t. These
// bridge the two, so that the headers are clean under -Wsign-conversion without a cast at each use.
#pragma once

#include <gevchain/detail/inline.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

namespace gevchain::detail {

/// Converts an index or a count, which must not be negative, for a standard container.
GEVCHAIN_INLINE constexpr std::size_t to_size(std::integral auto i) {
  return static_cast<std::size_t>(i);
}

/// This is a std::array that takes any integer as an index. It is an aggregate too, so without an
/// initialiser its numbers are left uninitialised.
template <class T, std::size_t N>
struct signed_array : std::array<T, N> {
  GEVCHAIN_INLINE constexpr T& operator[](std::integral auto i) {
    return std::array<T, N>::operator[](to_size(i));
  }
  GEVCHAIN_INLINE constexpr const T& operator[](std::integral auto i) const {
    return std::array<T, N>::operator[](to_size(i));
  }
};

/// This is a std::vector that takes any integer as an index or a size.
template <class T>
class signed_vector : public std::vector<T> {
  using base = std::vector<T>;

 public:
  signed_vector() = default;
  explicit signed_vector(std::integral auto size) : base(to_size(size)) {}
  signed_vector(std::integral auto size, const T& value) : base(to_size(size), value) {}

  /// This is explicit, so that passing a std::vector by reference never copies it.
  explicit signed_vector(base values) : base(std::move(values)) {}

  GEVCHAIN_INLINE typename base::reference operator[](std::integral auto i) {
    return base::operator[](to_size(i));
  }
  GEVCHAIN_INLINE typename base::const_reference operator[](std::integral auto i) const {
    return base::operator[](to_size(i));
  }

  void reserve(std::integral auto size) { base::reserve(to_size(size)); }
  void resize(std::integral auto size) { base::resize(to_size(size)); }
  void resize(std::integral auto size, const T& value) { base::resize(to_size(size), value); }

  using base::assign;
  void assign(std::integral auto size, const T& value) { base::assign(to_size(size), value); }
};

}  // namespace gevchain::detail
