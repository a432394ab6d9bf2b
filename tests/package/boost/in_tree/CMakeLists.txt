# As in Boost's own CMake build, each library has its headers and Boost::headers has none.
add_library(boost_math INTERFACE)
add_library(Boost::math ALIAS boost_math)
target_include_directories(boost_math INTERFACE ${OWN_BOOST})
if(IN_TREE STREQUAL "before")
  add_library(boost_headers INTERFACE)
  add_library(Boost::headers ALIAS boost_headers)
endif()
