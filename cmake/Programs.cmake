# Settings for the project's own programs. None of them reaches a user's targets.

function(gevchain_configure target)
  target_link_libraries(${target} PRIVATE gevchain::gevchain)
  # Eigen and Boost cost more to parse than most of our files cost to compile.
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF CXX_SCAN_FOR_MODULES OFF
                        UNITY_BUILD_BATCH_SIZE 0)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
    if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-O3")
      # The library needs only -O2, which compiles faster.
      target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O2>)
    endif()
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 warns falsely in its own AVX-512 and string headers (its bugs 105593 and 105651).
    target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized -Wno-uninitialized -Wno-restrict)
  endif()
endfunction()

function(gevchain_program target)
  add_executable(${target} ${ARGN})
  gevchain_configure(${target})
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()

# Sets a cache variable to a Python that can import these modules. The system's own may not be the
# first on the path.
function(gevchain_find_python result modules)
  foreach(candidate IN ITEMS python3 /usr/bin/python3)
    if(NOT ${result})
      execute_process(COMMAND ${candidate} -c "import ${modules}" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
      if(failed)
        set(candidate ${result}-NOTFOUND)
      endif()
      set(${result} ${candidate} CACHE STRING "A Python with ${modules}" FORCE)
    endif()
  endforeach()
endfunction()
