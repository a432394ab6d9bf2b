#include <boost/version.hpp>

#ifdef EXPECTED_BOOST
static_assert(BOOST_VERSION == EXPECTED_BOOST, "the library brought another Boost");
#endif
