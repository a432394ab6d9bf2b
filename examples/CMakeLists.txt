# Each tutorial checks its own result, and so runs as a test.
file(GLOB tutorials CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS tutorials)
  cmake_path(GET source STEM name)
  gevchain_program(${name} ${source})
  if(NOT BUILD_TESTING)
    set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
  add_test(NAME example.${name} COMMAND ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(example.${name} PROPERTIES LABELS examples)
endforeach()

if(BUILD_TESTING)
  add_subdirectory(python)
  add_subdirectory(r)
endif()

find_package(CLI11 CONFIG QUIET)
find_package(nlohmann_json CONFIG QUIET)
if(NOT CLI11_FOUND OR NOT nlohmann_json_FOUND)
  message(STATUS "gevchain: the command-line tools need CLI11 and nlohmann-json, and are left out")
  return()
endif()

# All the tools' files that call the library's inference make one unit, which so compiles it once.
file(GLOB inference_sources CONFIGURE_DEPENDS analyze/run/*.cpp study/*.cpp grid/cells.cpp)
list(FILTER inference_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(tools-inference STATIC ${inference_sources})
gevchain_configure(tools-inference)
target_link_libraries(tools-inference PUBLIC analyze-reader nlohmann_json::nlohmann_json)

function(gevchain_tool target)
  gevchain_program(${target} ${ARGN})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/examples)
  target_link_libraries(${target} PRIVATE CLI11::CLI11 tools-inference)
  target_compile_definitions(${target} PRIVATE GEVCHAIN_VERSION="${PROJECT_VERSION}")
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT target STREQUAL "gevchain-grid")
    # These files only parse flags and lay out text.
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  if(GEVCHAIN_INSTALL)
    # Optional, so that the headers install without a build.
    install(TARGETS ${target} OPTIONAL)
  endif()
endfunction()

add_subdirectory(analyze)
gevchain_tool(gevchain-study study/main.cpp)
add_subdirectory(grid)
