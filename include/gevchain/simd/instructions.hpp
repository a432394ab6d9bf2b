// The choice of vector instructions, which on x86-64 is made at run time. Defining
// GEVCHAIN_INSTRUCTIONS as portable, sse2, avx2 or avx512 makes it once and for all.
#pragma once

#include <gevchain/simd/pack.hpp>

namespace gevchain::detail {

// Each `run(kernel)` calls a lambda `[]<class pack>() GEVCHAIN_INLINED {...}` with its own pack, in
// a function that may use its own instructions.
namespace instructions {

template <int Lanes, int Registers>
using pack_of = basic_pack<Lanes, std::make_integer_sequence<int, Registers>>;

/// Plain doubles, for any compiler.
struct portable {
  static bool is_supported() { return true; }
  template <class Kernel>
  static auto run(const Kernel& kernel) {
    return kernel.template operator()<pack_of<1, 4>>();
  }
};

#if defined(__GNUC__)
/// Two lanes, which every x86-64 processor has. On AArch64 the same code becomes NEON.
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

struct avx2 {
  static bool is_supported() {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  }
  template <class Kernel>
  [[gnu::target("avx2,fma"), gnu::flatten]] static auto run(const Kernel& kernel) {
    return kernel.template operator()<pack_of<4, 2>>();
  }
};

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
  return avx2::is_supported() ? avx2::run(kernel) : sse2::run(kernel);
#endif
}

/// The same with one register at a time, which compiles several times as fast. It is for kernels
/// that take a small share of the time.
template <class Kernel>
auto on_single_registers(const Kernel& kernel) {
  return on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    return kernel.template operator()<typename pack::single_register>();
  });
}

}  // namespace gevchain::detail
