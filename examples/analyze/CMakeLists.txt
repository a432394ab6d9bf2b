file(GLOB_RECURSE reader_sources CONFIGURE_DEPENDS read/*.cpp)
add_library(analyze-reader STATIC ${reader_sources})
gevchain_configure(analyze-reader)
target_include_directories(analyze-reader PUBLIC . ..)

file(GLOB show_sources CONFIGURE_DEPENDS show/*.cpp)
gevchain_tool(gevchain-analyze main.cpp settings.cpp ${show_sources})
