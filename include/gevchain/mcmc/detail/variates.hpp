// The random numbers of one Markov chain, or of bridge sampling. The exponential and the normal
// ones are made in batches, so that their logs run on vector registers.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/random.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <array>

namespace gevchain::detail {

/// A source of standard uniform, exponential and normal variates, with a generator of its own.
class variates {
 public:
  explicit variates(std::uint64_t seed) : rng_(seed) {}

  double uniform() { return open_uniform(rng_); }

  double exponential() {
    if (exponentials_left_ == 0) refill_exponentials();
    --exponentials_left_;
    return exponentials_[exponentials_left_];
  }

  double normal() {
    if (normals_left_ == 0) refill_normals();
    --normals_left_;
    return normals_[normals_left_];
  }

 private:
  static constexpr int batch = 128;  // the number of logs that are taken at a time

  /// Turns 32 random bits into a uniform variate on (-1, 1), which is never 0.
  static double symmetric_uniform(std::uint64_t bits) {
    return (static_cast<double>(bits) + 0.5) * 0x1p-31 - 1;
  }

  /// Makes a batch of exponential variates, each as minus the log of a uniform one.
  void refill_exponentials() {
    for (double& value : exponentials_) value = uniform();
    on_vectors([this]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < batch; i += pack::size) {
        const pack exponential = -log(pack::load(&exponentials_[i]));
        exponential.store(&exponentials_[i]);
      }
    });
    exponentials_left_ = batch;
  }

  /// Makes a batch of pairs of normal variates by the polar method (Marsaglia and Bray, 1964). It
  /// draws points in the unit disc, and stretches each by sqrt(-2 log(s) / s), where s is the
  /// squared radius.
  void refill_normals() {
    signed_array<double, batch> radius_squared;
    int accepted = 0;
    while (accepted < batch) {
      const std::uint64_t bits = rng_();
      const double a = symmetric_uniform(bits >> 32U);
      const double b = symmetric_uniform(bits & 0xffffffffU);
      normals_[accepted] = a;
      normals_[batch + accepted] = b;
      radius_squared[accepted] = a * a + b * b;
      // A point outside the disc is not counted, so the next one overwrites it.
      const bool is_inside = radius_squared[accepted] < 1;
      accepted += is_inside ? 1 : 0;
    }
    on_vectors([&]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < batch; i += pack::size) {
        const pack s = pack::load(&radius_squared[i]);
        const pack length_squared = -2.0 * log(s);
        const pack stretch = length_squared * inverse_sqrt(length_squared * s);
        const pack a = pack::load(&normals_[i]) * stretch;
        const pack b = pack::load(&normals_[batch + i]) * stretch;
        a.store(&normals_[i]);
        b.store(&normals_[batch + i]);
      }
    });
    normals_left_ = 2 * batch;
  }

  stream rng_;
  // Each batch is handed out from its end, so the variates that are left are its first ones.
  signed_array<double, batch> exponentials_{};
  signed_array<double, 2 * batch> normals_{};
  int exponentials_left_ = 0;
  int normals_left_ = 0;
};

}  // namespace gevchain::detail
