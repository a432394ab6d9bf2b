gevchain_tests(released *.cpp)
# One unit would show all of the library to the code that asks for core.hpp alone.
set_target_properties(test-released PROPERTIES UNITY_BUILD OFF)
target_compile_options(test-released PRIVATE -w)
