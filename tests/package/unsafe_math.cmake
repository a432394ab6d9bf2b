# Each set of flags must be refused by name, or give right results. The harmless ones must compile.
file(MAKE_DIRECTORY ${WORK})
find_program(clang clang++)
set(compilers ${COMPILER})
if(clang)
  list(APPEND compilers ${clang})
endif()

set(harmless "-O2" "-O3 -fno-math-errno -fno-trapping-math" "-O2 -fno-signed-zeros -freciprocal-math")
foreach(compiler IN LISTS compilers)
  foreach(flags IN LISTS harmless ITEMS "-O2 -ffast-math" "-Ofast" "-O2 -funsafe-math-optimizations"
          "-O1 -ffast-math -fno-finite-math-only" "-O0 -funsafe-math-optimizations"
          "-O2 -fassociative-math -fno-signed-zeros -fno-trapping-math" "-O2 -fno-honor-nans")
    separate_arguments(words UNIX_COMMAND ${flags})
    execute_process(COMMAND ${compiler} -std=c++20 ${words} -I${SOURCE}/include
                    ${CMAKE_CURRENT_LIST_DIR}/unsafe_math.cpp -o ${WORK}/probe
                    RESULT_VARIABLE failed ERROR_VARIABLE errors)
    if(NOT failed)
      execute_process(COMMAND ${WORK}/probe RESULT_VARIABLE failed)
    elseif(errors MATCHES "gevchain needs|unrecognized command-line option")
      list(FIND harmless ${flags} place)
      string(COMPARE NOTEQUAL ${place} -1 failed)
    endif()
    if(failed)
      message(SEND_ERROR "${compiler} ${flags} went wrong: ${errors}")
    endif()
  endforeach()
endforeach()
