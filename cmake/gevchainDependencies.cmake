# Shared by the build and the installed package. `find` is find_package or find_dependency.
# Targets that a parent project has already made are used as they are.
include("${CMAKE_CURRENT_LIST_DIR}/gevchainBoost.cmake")

macro(gevchain_find_dependencies find)
  if(NOT TARGET Boost::math AND NOT TARGET Boost::headers)
    gevchain_find_boost(gevchain_NOT_FOUND_MESSAGE)
    if(NOT TARGET Boost::headers)
      if("${find}" STREQUAL "find_package")
        message(FATAL_ERROR "${gevchain_NOT_FOUND_MESSAGE}")
      endif()
      set(gevchain_FOUND FALSE)
      return()
    endif()
  endif()
  if(NOT TARGET Eigen3::Eigen)
    # No version is asked for, as Eigen 5 would refuse a request for 3.4. The headers check it.
    cmake_language(CALL ${find} Eigen3 CONFIG ${ARGN})
  endif()
  cmake_language(CALL ${find} Threads ${ARGN})
endmacro()
