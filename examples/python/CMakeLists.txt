# The test of the inputs needs pandas, so a Python that has it comes first.
gevchain_find_python(GEVCHAIN_PANDAS_PYTHON pandas)
if(GEVCHAIN_PANDAS_PYTHON AND NOT DEFINED Python3_EXECUTABLE)
  find_program(Python3_EXECUTABLE ${GEVCHAIN_PANDAS_PYTHON})
endif()
find_package(Python3 QUIET COMPONENTS Interpreter Development.Module)
if(Python3_FOUND)
  # Otherwise pybind11 would look for Python itself, and a failure would end the configuration.
  find_package(pybind11 CONFIG QUIET)
endif()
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
add_test(NAME example.python.inputs COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/tests/bindings/inputs.py)
set_tests_properties(example.python example.python.inputs PROPERTIES LABELS examples
  ENVIRONMENT PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR} SKIP_REGULAR_EXPRESSION "No module named '(numpy|pandas)'")
