gevchain_program(studies main.cpp partial_records.cpp)
target_compile_options(studies PRIVATE -march=native)
target_link_libraries(studies PRIVATE test-data)
