set(GEVCHAIN_SHARED_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Series that may not be redistributed; tests that need them are skipped where it is absent")

find_package(Catch2 CONFIG QUIET)
if(NOT Catch2_FOUND)
  message(WARNING "The tests need Catch2, and are left out. BUILD_TESTING=OFF silences this.")
  return()
endif()
include(Catch)

add_library(test-data STATIC support/data.cpp)
gevchain_configure(test-data)
target_include_directories(test-data PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test-data PRIVATE
  GEVCHAIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}" GEVCHAIN_SHARED_DATA="${GEVCHAIN_SHARED_DATA}")

add_library(test-support STATIC support/main.cpp support/shell.cpp)
gevchain_configure(test-support)
target_link_libraries(test-support PUBLIC test-data Catch2::Catch2)
target_compile_definitions(test-support PUBLIC GEVCHAIN_CATCH_MAJOR=${Catch2_VERSION_MAJOR})

# One program, test-NAME, from the files that match the patterns. Its tests are labelled NAME.
function(gevchain_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  gevchain_program(test-${name} ${sources})
  target_link_libraries(test-${name} PRIVATE test-support)
  catch_discover_tests(test-${name} PROPERTIES LABELS ${name} SKIP_REGULAR_EXPRESSION SKIPPED)
endfunction()

# The longest builds come first, so that no core waits at the end.
gevchain_tests(inference model/*.cpp mle/*.cpp mcmc/*.cpp bayes/*.cpp batch/*.cpp)
gevchain_tests(core margins/*.cpp dependence/*.cpp chain/*.cpp empirical/*.cpp detail/*.cpp)
gevchain_tests(scalars scalars/*.cpp)
if(TARGET with-ceres)
  target_sources(test-scalars PRIVATE scalars/libraries/ceres.cpp)
  target_link_libraries(test-scalars PRIVATE with-ceres)
endif()
if(TARGET with-stan)
  target_sources(test-scalars PRIVATE scalars/libraries/stan.cpp)
  target_link_libraries(test-scalars PRIVATE with-stan)
  # Its headers must come before Eigen's.
  set_source_files_properties(scalars/libraries/stan.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
gevchain_tests(simd simd/*.cpp)  # it replaces the choice of instructions, so it shares no unit
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")
  gevchain_tests(threads batch/*.cpp)
endif()

# Optimising takes most of the build, and some programs do too little arithmetic to repay it. They
# also get only one set of vector instructions.
function(gevchain_optimize level)
  foreach(target IN LISTS ARGN)
    if(TARGET ${target} AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
      target_compile_options(${target} PRIVATE -O${level} -DGEVCHAIN_INSTRUCTIONS=sse2)
    endif()
  endforeach()
endfunction()

add_subdirectory(docs)
add_subdirectory(package)
add_subdirectory(released)

if(TARGET gevchain-analyze)
  find_package(nlohmann_json CONFIG REQUIRED)
  gevchain_tests(tools tools/*.cpp)
  target_link_libraries(test-tools PRIVATE analyze-reader nlohmann_json::nlohmann_json)
  target_compile_definitions(test-tools PRIVATE GEVCHAIN_BIN="${PROJECT_BINARY_DIR}/bin/")
  target_sources(test-tools PRIVATE ${PROJECT_SOURCE_DIR}/examples/study/processes.cpp)
  add_dependencies(test-tools gevchain-analyze gevchain-study)
endif()
if(TARGET gevchain-grid)
  gevchain_tests(grid grid/*.cpp)
  target_link_libraries(test-grid PRIVATE analyze-reader grid-netcdf nlohmann_json::nlohmann_json)
  target_sources(test-grid PRIVATE ${PROJECT_SOURCE_DIR}/examples/grid/time_axis.cpp
                 ${PROJECT_SOURCE_DIR}/examples/grid/calendar.cpp)
  gevchain_find_python(GEVCHAIN_XARRAY_PYTHON "xarray, netCDF4")
  target_compile_definitions(test-grid PRIVATE
    GEVCHAIN_BIN="${PROJECT_BINARY_DIR}/bin/" GEVCHAIN_MPIEXEC="${MPIEXEC_EXECUTABLE}"
    GEVCHAIN_XARRAY_PYTHON="${GEVCHAIN_XARRAY_PYTHON}")
  add_dependencies(test-grid gevchain-grid gevchain-analyze)
endif()

gevchain_optimize(0 test-support test-tools test-grid after-macros)
gevchain_optimize(1 test-scalars test-threads test-released first_fit own_family
                  own_mle own_metropolis autodiff brown_resnick shared_shape one_node gevchain_example)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT CMAKE_CXX_FLAGS MATCHES "-march")
  # This halves the build, which is mostly of oracles. The second flag fuses products as -O2 does.
  target_compile_options(test-core PRIVATE -O1 -fexpensive-optimizations)
endif()

# What ./dev test builds. It needs no package but Catch2, and leaves out the checks that each compile
# the library afresh as a user's program would.
add_custom_target(quick-tests)
add_dependencies(quick-tests test-inference test-core test-simd)
if(TARGET test-tools)
  add_dependencies(quick-tests test-tools)
endif()

if(GEVCHAIN_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
  add_subdirectory(studies)
endif()
