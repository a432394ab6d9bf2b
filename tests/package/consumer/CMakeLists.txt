cmake_minimum_required(VERSION 3.21)
project(consumer CXX)
include(CTest)  # turns BUILD_TESTING on, which must not bring in the library's tests

if(WAY STREQUAL "find_package")
  find_package(gevchain 0.1 REQUIRED)
elseif(WAY STREQUAL "fetch_content")
  include(FetchContent)
  FetchContent_Declare(gevchain GIT_REPOSITORY ${LIBRARY} GIT_TAG main)
  FetchContent_MakeAvailable(gevchain)
else()
  add_subdirectory(${LIBRARY} gevchain)
endif()

get_target_property(options gevchain::gevchain INTERFACE_COMPILE_OPTIONS)
if(options OR CMAKE_BUILD_TYPE OR TARGET test-core OR TARGET first_fit)
  message(FATAL_ERROR "the library forced flags, tests or examples on its user")
endif()

add_executable(consumer main.cpp other.cpp)
target_link_libraries(consumer PRIVATE gevchain::gevchain)
