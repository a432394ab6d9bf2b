// A second file with the same headers, so that a definition that is not inline fails to link.
#include <gevchain/core.hpp>

double from_other_file() { return gevchain::chi_from_alpha(1); }
