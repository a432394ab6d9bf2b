// A chain's random numbers, made in batches so that their logs run on vector registers.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/random.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <array>

namespace gevchain::detail {

class variates {
 public:
  explicit variates(std::uint64_t seed) : rng_(seed) {}

  double uniform() { return open_uniform(rng_); }

  double exponential() {
    if (exponentials_left_ == 0) {
      for (double& value : exponentials_) value = uniform();
      on_vectors([this]<class pack>() GEVCHAIN_INLINED {
        for (int i = 0; i < batch; i += pack::size)
          (-log(pack::load(&exponentials_[i]))).store(&exponentials_[i]);
      });
      exponentials_left_ = batch;
    }
    return exponentials_[--exponentials_left_];
  }

  double normal() {
    if (normals_left_ == 0) refill_normals();
    return normals_[--normals_left_];
  }

 private:
  static constexpr int batch = 128;
  using array = signed_array<double, batch>;

  /// Marsaglia's polar method.
  void refill_normals() {
    array radius_squared;
    for (int i = 0; i < batch; i += radius_squared[i] < 1 ? 1 : 0) {
      const std::uint64_t bits = rng_();
      const double a = normals_[i] = (static_cast<double>(bits >> 32U) + 0.5) * 0x1p-31 - 1;
      const double b = normals_[batch + i] =
          (static_cast<double>(bits & 0xffffffffU) + 0.5) * 0x1p-31 - 1;
      radius_squared[i] = a * a + b * b;
    }
    on_vectors([&]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < batch; i += pack::size) {
        const pack s = pack::load(&radius_squared[i]);
        const pack length_squared = -2.0 * log(s);
        const pack stretch = length_squared * inverse_sqrt(length_squared * s);
        for (const int k : {i, batch + i}) (pack::load(&normals_[k]) * stretch).store(&normals_[k]);
      }
    });
    normals_left_ = 2 * batch;
  }

  stream rng_;
  array exponentials_{};
  signed_array<double, 2 * batch> normals_{};
  int exponentials_left_ = 0;
  int normals_left_ = 0;
};

}  // namespace gevchain::detail
