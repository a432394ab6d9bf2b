cmake_minimum_required(VERSION 3.21...4.0)
project(gevchain VERSION 0.4.0 LANGUAGES CXX
        DESCRIPTION "Block extrema that depend on one another")

option(GEVCHAIN_BUILD_EXAMPLES "Build the examples and command-line tools" ${PROJECT_IS_TOP_LEVEL})
option(GEVCHAIN_INSTALL "Generate install rules" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(cmake/gevchainDependencies.cmake)
gevchain_find_dependencies(find_package REQUIRED)

add_library(gevchain INTERFACE)
add_library(gevchain::gevchain ALIAS gevchain)
target_include_directories(gevchain INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gevchain INTERFACE cxx_std_20)
# Where Boost is built with CMake, Boost::headers is empty. The user's own build makes this choice.
target_link_libraries(gevchain INTERFACE
  $<IF:$<TARGET_EXISTS:Boost::math>,Boost::math,Boost::headers> Eigen3::Eigen Threads::Threads)

if(GEVCHAIN_INSTALL)
  include(cmake/Install.cmake)
endif()

# A parent project's BUILD_TESTING asks for its own tests, not for ours.
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests" ON)
  option(GEVCHAIN_BUILD_BENCHMARKS "Build the benchmarks and long studies" OFF)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  enable_testing()
endif()

include(cmake/Programs.cmake)
if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  include(cmake/AutodiffLibraries.cmake)
endif()
if(GEVCHAIN_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  add_subdirectory(tests)
endif()

