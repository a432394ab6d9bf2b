# Each tutorial checks its own result, and so runs as a test.
file(GLOB tutorials CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS tutorials)
  cmake_path(GET source STEM name)
  gevchain_program(${name} ${source})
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

function(gevchain_tool target)
  gevchain_program(${target} ${ARGN})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/examples)
  target_link_libraries(${target} PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
  target_compile_definitions(${target} PRIVATE GEVCHAIN_VERSION="${PROJECT_VERSION}")
  if(GEVCHAIN_INSTALL)
    # Optional, so that the headers install without a build.
    install(TARGETS ${target} OPTIONAL)
  endif()
endfunction()

add_subdirectory(analyze)
gevchain_tool(gevchain-study study/main.cpp study/processes.cpp study/simulation.cpp
  study/paper_summary.cpp study/cell_summary.cpp study/figure.cpp)
add_subdirectory(grid)
