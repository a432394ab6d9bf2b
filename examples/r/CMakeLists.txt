# R compiles this example itself, as it would for a user.
find_program(GEVCHAIN_RSCRIPT Rscript)
execute_process(COMMAND ${GEVCHAIN_RSCRIPT} -e "cat(R.home('include'), system.file('include', package = 'Rcpp', mustWork = TRUE), sep = ';')"
                OUTPUT_VARIABLE r_headers RESULT_VARIABLE failed ERROR_QUIET)
if(failed)
  message(STATUS "gevchain: the R example needs R and Rcpp, and is left out")
  return()
endif()

# This target is never built. It tells editors and the linters where R's headers are.
add_library(r-example OBJECT EXCLUDE_FROM_ALL gevchain.cpp)
gevchain_configure(r-example)
target_include_directories(r-example SYSTEM PRIVATE ${r_headers})

# R's usual flags would take far longer than the fits do.
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/Makevars "CXXFLAGS = -O1 -DGEVCHAIN_INSTRUCTIONS=sse2\nCXX20FLAGS = $(CXXFLAGS)\n")
set(folders "$<TARGET_PROPERTY:r-example,INCLUDE_DIRECTORIES>")
add_test(NAME example.r COMMAND ${GEVCHAIN_RSCRIPT} examples/r/use.R WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(example.r PROPERTIES LABELS examples COST 100 ENVIRONMENT
  "R_MAKEVARS_USER=${CMAKE_CURRENT_BINARY_DIR}/Makevars;PKG_CPPFLAGS=-I'$<JOIN:${folders},' -I'>'")
