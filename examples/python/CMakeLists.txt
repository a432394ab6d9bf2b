find_package(Python3 QUIET COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG QUIET)
if(NOT Python3_FOUND OR NOT pybind11_FOUND)
  message(STATUS "gevchain: the Python example needs Python's headers and pybind11, and is left out")
  return()
endif()

Python3_add_library(gevchain_example MODULE WITH_SOABI module.cpp)
gevchain_configure(gevchain_example)
target_link_libraries(gevchain_example PRIVATE pybind11::headers)
set_target_properties(gevchain_example PROPERTIES CXX_VISIBILITY_PRESET hidden)

add_test(NAME example.python COMMAND Python3::Interpreter examples/python/use.py
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(example.python PROPERTIES LABELS examples ENVIRONMENT PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR})
