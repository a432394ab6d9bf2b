# A user's project with a Boost of its own, which must be the one that the library brings.
cmake_minimum_required(VERSION 3.21)
project(own_boost CXX)

if(IN_TREE STREQUAL "before")
  add_subdirectory(in_tree)
endif()
if(LIBRARY)
  add_subdirectory(${LIBRARY} gevchain)
else()
  find_package(gevchain REQUIRED)
endif()
if(IN_TREE STREQUAL "after")
  add_subdirectory(in_tree)
endif()

add_library(probe OBJECT probe.cpp)
target_link_libraries(probe PRIVATE gevchain::gevchain)
target_compile_definitions(probe PRIVATE EXPECTED_BOOST=${EXPECTED})
