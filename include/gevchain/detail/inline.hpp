// Code for vector registers takes its instructions from the function that it is inlined into, so
// every function that such code calls must be inlined. Without optimisation it is left alone: it is
// then slow, but right.
#pragma once

#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define GEVCHAIN_INLINED __attribute__((always_inline))
#else
#define GEVCHAIN_INLINED
#endif

#define GEVCHAIN_INLINE GEVCHAIN_INLINED inline

// The opposite, for code that costs more to compile at every call than it saves at run time.
#if defined(__GNUC__)
#define GEVCHAIN_OUT_OF_LINE __attribute__((noinline)) inline
#else
#define GEVCHAIN_OUT_OF_LINE inline
#endif
