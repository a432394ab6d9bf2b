set(GEVCHAIN_SHARED_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Series that may not be redistributed; tests that need them are skipped where it is absent")

find_package(Catch2 CONFIG REQUIRED)
include(Catch)

add_library(test-data STATIC support/data.cpp)
gevchain_configure(test-data)
target_include_directories(test-data PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test-data PRIVATE
  GEVCHAIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}" GEVCHAIN_SHARED_DATA="${GEVCHAIN_SHARED_DATA}")

add_library(test-support STATIC support/main.cpp)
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

gevchain_tests(core margins/*.cpp dependence/*.cpp chain/*.cpp empirical/*.cpp detail/*.cpp)
gevchain_tests(scalars scalars/*.cpp)
gevchain_tests(inference inference/*.cpp)
gevchain_tests(threads threads/*.cpp)

if(GEVCHAIN_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
  add_subdirectory(studies)
endif()
