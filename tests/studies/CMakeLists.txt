gevchain_program(studies main.cpp findings.cpp partial_records.cpp stations.cpp
                 ${PROJECT_SOURCE_DIR}/examples/study/processes.cpp)
target_include_directories(studies PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_compile_options(studies PRIVATE -march=native)
target_link_libraries(studies PRIVATE test-data)
