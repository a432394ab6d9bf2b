// With any flags that the library accepts, its vector exp and its test for NaN must be right.
#include <gevchain/simd/pack_math.hpp>

#include <cmath>

int main(int argc, char** /*argv*/) {
  const double x = 0.9 * argc;
  const double mean = gevchain::detail::on_vectors([x]<class pack>() GEVCHAIN_INLINED {
    const pack unknown = std::sqrt(-x);
    return (exp(pack(x)) + (is_present(unknown) & 1.0)).sum() / pack::size;
  });
  return std::abs(mean - 2.45960311115695) < 1e-14 ? 0 : 1;
}
