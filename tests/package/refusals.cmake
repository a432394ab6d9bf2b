# Each misuse in refusals.cpp must give one error, in a sentence that names the cure.
set(UNKNOWN_SCALAR "specialise gevchain::scalar_traits")
set(DOUBLE_ONLY "is for double only")
set(CENSORED_GRADIENT "takes no censored blocks")

list(FILTER INCLUDES INCLUDE REGEX ".")
list(TRANSFORM INCLUDES PREPEND -I)
foreach(case IN ITEMS UNKNOWN_SCALAR DOUBLE_ONLY CENSORED_GRADIENT)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env LC_ALL=C ${COMPILER} -std=c++20 -fsyntax-only -D${case}
                  ${INCLUDES} -I${SOURCE}/tests ${CMAKE_CURRENT_LIST_DIR}/refusals.cpp ERROR_VARIABLE output)
  string(REGEX MATCHALL "error: [^\n]*" errors "${output}")
  list(LENGTH errors count)
  if(NOT count EQUAL 1 OR NOT errors MATCHES "${${case}}" OR output MATCHES "candidate")
    message(SEND_ERROR "${case} gave ${count} errors:\n${output}")
  endif()
endforeach()
