set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
find_path(NETCDF_INCLUDE_DIR netcdf.h)
find_library(NETCDF_LIBRARY netcdf)
if(NOT MPI_FOUND OR NOT NETCDF_INCLUDE_DIR OR NOT NETCDF_LIBRARY)
  message(STATUS "gevchain: gevchain-grid needs NetCDF and MPI, and is left out")
  return()
endif()

add_library(grid-netcdf INTERFACE)
target_include_directories(grid-netcdf SYSTEM INTERFACE ${NETCDF_INCLUDE_DIR})
target_link_libraries(grid-netcdf INTERFACE ${NETCDF_LIBRARY})

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(answer|cells)\\.cpp$")  # they are in tools-inference
gevchain_tool(gevchain-grid ${sources})
target_link_libraries(gevchain-grid PRIVATE grid-netcdf MPI::MPI_CXX)
