// A second file with the same headers, so that a definition that is not inline fails to link.
#include <gevchain/core.hpp>

using namespace gevchain;

// Names that users give their own things must not clash with the library's.
using real = double;
const std::array<real, 3> series{1, 3, 2};

real from_other_file() { return chi_from_alpha(1) * empirical_quantile(series, 0.5); }
