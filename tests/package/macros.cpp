// The library compiles after the macros of <complex.h>, <windows.h> and R, and leaves them in
// place.
#include <complex.h>  // NOLINT(modernize-deprecated-headers): its macro I is the subject

#include <Eigen/Core>  // some of Eigen comes before the macros, and the rest after

// As <windows.h> has them.
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define near
#define far
#define small char
#define interface struct
#define IN
#define OUT
#define ERROR 0

// As R.h, Rinternals.h and Rmath.h have them.
#define length(x) Rf_length(x)
#define error Rf_error
#define warning Rf_warning
#define eval Rf_eval
#define match Rf_match
#define beta Rf_beta
#define choose Rf_choose
#define sign Rf_sign
#define PI 3.141592653589793

#include <gevchain/gevchain.hpp>

#if !defined(min) || !defined(far) || !defined(length) || !defined(eval)
#error "the library took a macro away"
#endif

int main() {
  const gevchain::mle_fit fit = gevchain::fit_mle(std::array{3.0, 5.5, 4.2, 7.0, 6.1, 4.9, 8.3});
  return max(fit.model().sign(), 0) > 0 ? 0 : 1;
}
