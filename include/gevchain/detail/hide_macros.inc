// Sets aside the macros of other headers that would rewrite names in this library, in Eigen, in
// Boost or in the standard library. restore_macros.inc brings them back. Pairs of the two may nest.

// From <complex.h>.
#pragma push_macro("I")
#undef I

// From <windows.h>.
#pragma push_macro("min")
#undef min
#pragma push_macro("max")
#undef max
#pragma push_macro("near")
#undef near
#pragma push_macro("far")
#undef far
#pragma push_macro("small")
#undef small

// From R, unless R_NO_REMAP is defined.
#pragma push_macro("length")
#undef length
#pragma push_macro("error")
#undef error
#pragma push_macro("eval")
#undef eval
