file(GLOB_RECURSE reader_sources CONFIGURE_DEPENDS read/*.cpp)
add_library(analyze-reader STATIC ${reader_sources})
gevchain_configure(analyze-reader)
target_include_directories(analyze-reader PUBLIC . ..)

# Only this part compiles the library, and only the other CLI11.
file(GLOB run_sources CONFIGURE_DEPENDS run/*.cpp)
add_library(analyze-run STATIC ${run_sources})
gevchain_configure(analyze-run)
target_link_libraries(analyze-run PUBLIC analyze-reader nlohmann_json::nlohmann_json)

file(GLOB show_sources CONFIGURE_DEPENDS show/*.cpp)
gevchain_tool(gevchain-analyze main.cpp settings.cpp ${show_sources})
target_link_libraries(gevchain-analyze PRIVATE analyze-run)
