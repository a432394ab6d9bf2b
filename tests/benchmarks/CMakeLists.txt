find_package(benchmark CONFIG REQUIRED)
include(CheckCXXSourceRuns)

# The same benchmarks under each set of flags, so that one run compares them.
function(gevchain_benchmark name)
  gevchain_program(bench-${name} likelihood.cpp inference.cpp)
  target_compile_options(bench-${name} PRIVATE ${ARGN})
  target_link_libraries(bench-${name} PRIVATE test-data benchmark::benchmark_main)
  add_dependencies(benchmarks bench-${name})
endfunction()

add_custom_target(benchmarks)
gevchain_benchmark(plain)
gevchain_benchmark(native -march=native)
gevchain_benchmark(sse2 -DGEVCHAIN_INSTRUCTIONS=sse2)
check_cxx_source_runs("int main() { return __builtin_cpu_supports(\"avx2\") ? 0 : 1; }" GEVCHAIN_HAS_AVX2)
if(GEVCHAIN_HAS_AVX2)
  gevchain_benchmark(avx2 -DGEVCHAIN_INSTRUCTIONS=avx2)
endif()

# The slow corners, with today's headers and with those that ./dev bench takes from the release.
foreach(name IN ITEMS corners corners-released)
  gevchain_program(bench-${name} corners.cpp)
  target_link_libraries(bench-${name} PRIVATE test-data benchmark::benchmark_main)
  add_dependencies(benchmarks bench-${name})
endforeach()
target_include_directories(bench-corners-released BEFORE PRIVATE ${PROJECT_BINARY_DIR}/released/include)

if(TARGET with-stan)
  gevchain_program(bench-stan-tape stan_tape.cpp)
  target_include_directories(bench-stan-tape PRIVATE ${PROJECT_SOURCE_DIR}/examples)
  target_link_libraries(bench-stan-tape PRIVATE with-stan benchmark::benchmark_main)
  add_dependencies(benchmarks bench-stan-tape)
endif()

gevchain_program(bench-threshold threshold.cpp)
target_link_libraries(bench-threshold PRIVATE test-data)

if(TARGET grid-netcdf)
  gevchain_program(make-grid make_grid.cpp)
  target_include_directories(make-grid PRIVATE ${PROJECT_SOURCE_DIR}/examples)
  target_link_libraries(make-grid PRIVATE grid-netcdf)
endif()
