// Brings back the macros that hide_macros.inc set aside.

#pragma pop_macro("I")
#pragma pop_macro("min")
#pragma pop_macro("max")
#pragma pop_macro("near")
#pragma pop_macro("far")
#pragma pop_macro("small")
#pragma pop_macro("length")
#pragma pop_macro("error")
#pragma pop_macro("eval")
