// Boxes of cells, which are what a rank reads and fits at a time.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace grid {

/// The most values that a rank holds in any one array, unless a chunk of the input is larger.
inline constexpr std::size_t most_values = 4'000'000;

using extents = std::vector<std::size_t>;

inline std::size_t size_of(const extents& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

/// A box, in the order of the dimensions other than time.
struct slab {
  extents start;
  extents count;

  std::size_t cells() const { return size_of(count); }

  /// The box with a further dimension, which stands at `position`.
  slab with(std::size_t position, std::size_t first, std::size_t length) const {
    slab wider = *this;
    wider.start.insert(wider.start.begin() + static_cast<std::ptrdiff_t>(position), first);
    wider.count.insert(wider.count.begin() + static_cast<std::ptrdiff_t>(position), length);
    return wider;
  }
};

/// Cuts a grid into boxes of at most `most` cells, each of one or more whole `unit`s.
class slab_plan {
 public:
  slab_plan(extents shape, std::size_t most, extents unit = {})
      : shape_(std::move(shape)), extent_(std::move(unit)) {
    extent_.resize(shape_.size(), 1);
    most /= size_of(extent_);
    for (std::size_t d = shape_.size(); d-- > 0;) {
      const std::size_t units = std::clamp<std::size_t>(most, 1, along(d));
      most /= units;
      extent_[d] *= units;
      size_ *= along(d);
    }
  }

  std::size_t size() const { return size_; }

  slab operator[](std::size_t index) const {
    slab box{shape_, shape_};
    for (std::size_t d = shape_.size(); d-- > 0; index /= along(d)) {
      box.start[d] = index % along(d) * extent_[d];
      box.count[d] = std::min(extent_[d], shape_[d] - box.start[d]);
    }
    return box;
  }

 private:
  std::size_t along(std::size_t d) const { return (shape_[d] + extent_[d] - 1) / extent_[d]; }

  extents shape_;
  extents extent_;
  std::size_t size_ = 1;
};

}  // namespace grid
