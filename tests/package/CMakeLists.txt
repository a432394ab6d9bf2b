# Each way that a user's project can take the library, in a build of its own.
foreach(way IN ITEMS find_package fetch_content add_subdirectory include_path)
  add_test(NAME package.${way} COMMAND ${CMAKE_COMMAND}
    -DWAY=${way} -DSOURCE=${PROJECT_SOURCE_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/${way}
    -DCOMPILER=${CMAKE_CXX_COMPILER} -DGENERATOR=${CMAKE_GENERATOR}
    "-DINCLUDES=$<TARGET_PROPERTY:gevchain,INTERFACE_INCLUDE_DIRECTORIES>"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/check.cmake)
  set_tests_properties(package.${way} PROPERTIES LABELS package)
endforeach()

add_test(NAME package.boost COMMAND ${CMAKE_COMMAND}
  -DSOURCE=${PROJECT_SOURCE_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/own_boost
  -DCOMPILER=${CMAKE_CXX_COMPILER} -DGENERATOR=${CMAKE_GENERATOR}
  -P ${CMAKE_CURRENT_SOURCE_DIR}/boost.cmake)
set_tests_properties(package.boost PROPERTIES LABELS package)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  add_test(NAME package.unsafe_math COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DWORK=${CMAKE_CURRENT_BINARY_DIR}/unsafe_math -DCOMPILER=${CMAKE_CXX_COMPILER}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/unsafe_math.cmake)
  add_test(NAME package.refusals COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DCOMPILER=${CMAKE_CXX_COMPILER} "-DINCLUDES=$<TARGET_PROPERTY:gevchain,INTERFACE_INCLUDE_DIRECTORIES>"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/refusals.cmake)
  set_tests_properties(package.unsafe_math package.refusals PROPERTIES LABELS package)
endif()

add_test(NAME package.without_python COMMAND ${CMAKE_COMMAND} -S ${PROJECT_SOURCE_DIR}
  -B ${CMAKE_CURRENT_BINARY_DIR}/without_python -G ${CMAKE_GENERATOR}
  -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -DPython3_EXECUTABLE=absent -DPYTHON_EXECUTABLE=absent)
set_tests_properties(package.without_python PROPERTIES LABELS package)

gevchain_program(after-macros macros.cpp)
add_test(NAME package.macros COMMAND after-macros)
set_tests_properties(package.macros PROPERTIES LABELS package)

add_test(NAME package.layers COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
  -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)
set_tests_properties(package.layers PROPERTIES LABELS package)
