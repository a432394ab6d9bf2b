# Ceres and Stan Math, for the tutorials and tests that use them. Each gives a target where it is found.

# Ceres's own package file is not used, as on Debian it fails once libc++ is installed.
find_path(GEVCHAIN_CERES_HEADERS ceres/autodiff_first_order_function.h)
find_library(GEVCHAIN_CERES_LIBRARY ceres)
find_library(GEVCHAIN_GLOG_LIBRARY glog)
if(GEVCHAIN_CERES_HEADERS AND GEVCHAIN_CERES_LIBRARY AND GEVCHAIN_GLOG_LIBRARY)
  add_library(with-ceres INTERFACE IMPORTED)
  target_include_directories(with-ceres INTERFACE ${GEVCHAIN_CERES_HEADERS})
  target_link_libraries(with-ceres INTERFACE ${GEVCHAIN_CERES_LIBRARY} ${GEVCHAIN_GLOG_LIBRARY})
else()
  message(STATUS "gevchain: Ceres was not found, so its tutorial and tests are left out")
endif()

# R's package StanHeaders holds Stan Math.
find_path(GEVCHAIN_STAN_HEADERS stan/math/rev/scal.hpp PATH_SUFFIXES StanHeaders/include
          PATHS /usr/lib/R/site-library /usr/local/lib/R/site-library)
find_library(GEVCHAIN_TBB_LIBRARY tbb)
if(GEVCHAIN_STAN_HEADERS AND GEVCHAIN_TBB_LIBRARY)
  add_library(with-stan INTERFACE IMPORTED)
  target_include_directories(with-stan INTERFACE ${GEVCHAIN_STAN_HEADERS})
  target_compile_definitions(with-stan INTERFACE _REENTRANT)
  target_link_libraries(with-stan INTERFACE ${GEVCHAIN_TBB_LIBRARY})
else()
  message(STATUS "gevchain: Stan Math was not found, so its tutorial and tests are left out")
endif()
