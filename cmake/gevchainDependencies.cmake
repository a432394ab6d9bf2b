# Shared by the build and the installed package. `find` is find_package or find_dependency.
# Targets that a parent project has already made are used as they are.
macro(gevchain_find_dependencies find)
  if(NOT TARGET Boost::headers)
    # CMake 3.30 deprecated its own FindBoost, which alone finds a bare folder of headers.
    if(CMAKE_VERSION VERSION_LESS 3.30)
      cmake_language(CALL ${find} Boost 1.74 ${ARGN})
    else()
      cmake_language(CALL ${find} Boost 1.74 CONFIG ${ARGN})
    endif()
  endif()
  if(NOT TARGET Eigen3::Eigen)
    # No version is asked for, as Eigen 5 would refuse a request for 3.4. The headers check it.
    cmake_language(CALL ${find} Eigen3 CONFIG ${ARGN})
  endif()
  cmake_language(CALL ${find} Threads ${ARGN})
endmacro()
