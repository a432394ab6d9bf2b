# Compiles and runs the C++ in docs/. A page's blocks follow one another in one function, after the
# names in prelude.hpp. A template stands before that function.
# ./dev readme builds and runs the README's program.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})

set(cases "#include \"docs/prelude.hpp\"\n")
foreach(kind IN ITEMS variable but-set-variable value result)
  string(APPEND cases "#pragma GCC diagnostic ignored \"-Wunused-${kind}\"\n")
endforeach()
foreach(page IN LISTS pages)
  cmake_path(GET page STEM name)
  file(READ ${page} text)
  set(body "")
  while(text MATCHES "```cpp\n([^`]*)```(.*)")
    set(code "${CMAKE_MATCH_1}")
    set(text "${CMAKE_MATCH_2}")
    if(code MATCHES "^template")
      string(APPEND cases "${code}")
    elseif(NOT code MATCHES "int main\\(")
      string(APPEND body "${code}")
    elseif(NOT name STREQUAL "README")
      message(SEND_ERROR "${page} has a whole program, which no test runs")
    endif()
  endwhile()
  if(NOT body STREQUAL "")
    string(APPEND cases "TEST_CASE_METHOD(page_names, \"the code of ${name}.md runs\") {\n"
                        "const auto page = [&] {\n${body}};\nCHECK_NOTHROW(page());\n}\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT pages.cpp CONTENT "@cases@" @ONLY)

# They join the tests of inference, whose unit has compiled all that they call.
target_sources(test-inference PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/pages.cpp)

# Runs each page's sh blocks, if the tools that they call are built. The study and the benchmarks
# take too long, and ./dev readme runs the README's blocks.
list(FILTER pages EXCLUDE REGEX "/(README|study|performance)\\.md$")
foreach(page IN LISTS pages)
  cmake_path(GET page STEM name)
  file(READ ${page} text)
  if(NOT text MATCHES "```sh\n" OR NOT TARGET gevchain-analyze
     OR (text MATCHES "gevchain-grid " AND NOT TARGET gevchain-grid))
    continue()
  endif()
  add_test(NAME docs.${name}.commands COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/commands.sh ${page}
           ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/bin)
  set(label docs)
  if(text MATCHES "gevchain-grid ")
    set(label grid)
  endif()
  set_tests_properties(docs.${name}.commands PROPERTIES LABELS ${label} TIMEOUT 300 COST 5)
endforeach()
