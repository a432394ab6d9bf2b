// The choice of vector instructions, which on x86-64 is made at run time. Every vector kernel of
// the library is a lambda that takes its type of pack as a template argument:
//
//   on_vectors([&]<class pack>() GEVCHAIN_INLINED { ... });
//
// The lambda is compiled once for each set of instructions, and the widest that the processor has
// is run. Defining GEVCHAIN_INSTRUCTIONS as portable, sse2, avx2 or avx512 makes the choice once
// and for all.
#pragma once

#include <gevchain/simd/pack.hpp>

namespace gevchain::detail {

// Each struct here is a set of instructions. Its `run` calls a kernel with that set's pack. The
// kernel is inlined into `run`, and so may use the instructions that `run` is compiled for.
namespace instructions {

/// A pack of so many registers, each of which holds `Lanes` doubles.
template <int Lanes, int Registers>
using pack_of = basic_pack<Lanes, std::make_integer_sequence<int, Registers>>;

/// This uses plain doubles, and so suits any compiler.
struct portable {
  static bool is_supported() { return true; }
  template <class Kernel>
  static auto run(const Kernel& kernel) {
    return kernel.template operator()<pack_of<1, 4>>();
  }
};

#if defined(__GNUC__)
/// This uses two lanes, which every x86-64 processor has. On AArch64 the same code becomes NEON.
struct sse2 {
  static bool is_supported() { return true; }
  template <class Kernel>
  [[gnu::flatten]] static auto run(const Kernel& kernel) {
    return kernel.template operator()<pack_of<2, 4>>();
  }
};
#endif

// GCC on Windows does not align the stack for wider registers (its bug 54412).
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
#define GEVCHAIN_HAS_WIDE_VECTORS

/// This uses four lanes, and fused multiply-add.
struct avx2 {
  static bool is_supported() {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  }
  template <class Kernel>
  [[gnu::target("avx2,fma"), gnu::flatten]] static auto run(const Kernel& kernel) {
    return kernel.template operator()<pack_of<4, 2>>();
  }
};

/// This uses eight lanes, and fused multiply-add.
struct avx512 {
  static bool is_supported() {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  }
  template <class Kernel>
#if defined(__clang__)
  [[clang::min_vector_width(512)]]
#endif
  [[gnu::target("avx512f,avx512dq,fma"), gnu::flatten]] static auto
  run(const Kernel& kernel) {
    return kernel.template operator()<pack_of<8, 2>>();
  }
};
#endif

}  // namespace instructions

/// Runs a kernel with the widest instructions that the processor has. Those that the compiler's
/// flags already rule out are not compiled.
template <class Kernel>
auto on_vectors(const Kernel& kernel) {
  using namespace instructions;
#if defined(GEVCHAIN_INSTRUCTIONS)
  return GEVCHAIN_INSTRUCTIONS::run(kernel);
#elif !defined(__GNUC__)
  return portable::run(kernel);
#elif !defined(GEVCHAIN_HAS_WIDE_VECTORS) || !defined(__OPTIMIZE__)
  return sse2::run(kernel);
#elif defined(__AVX512F__) && defined(__AVX512DQ__)
  return avx512::run(kernel);
#elif defined(__AVX2__) && defined(__FMA__)
  return avx512::is_supported() ? avx512::run(kernel) : avx2::run(kernel);
#else
  if (avx512::is_supported()) return avx512::run(kernel);
  if (avx2::is_supported()) return avx2::run(kernel);
  return sse2::run(kernel);
#endif
}

/// Does the same with one register at a time, which compiles several times as fast. It is for
/// kernels that take a small share of the time.
template <class Kernel>
auto on_single_registers(const Kernel& kernel) {
  return on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    return kernel.template operator()<typename pack::single_register>();
  });
}

}  // namespace gevchain::detail
