# Finds Boost's headers in the same way under every CMake. FindBoost, which alone knew a bare folder
# of them, is gone from 3.30 on.

# Makes Boost::headers from the first folder that find_path meets, unless its Boost is too old.
function(gevchain_try_boost_folder)
  find_path(gevchain_boost_folder boost/version.hpp PATH_SUFFIXES include ${ARGN})
  set(folder "${gevchain_boost_folder}")
  unset(gevchain_boost_folder CACHE)
  if(NOT folder)
    return()
  endif()
  file(STRINGS "${folder}/boost/version.hpp" line REGEX "^#define BOOST_VERSION ")
  string(REGEX MATCH "[0-9]+" version "${line}")
  if(version GREATER_EQUAL 107400)
    add_library(Boost::headers INTERFACE IMPORTED)
    set_target_properties(Boost::headers PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folder}")
  else()
    message(WARNING "gevchain passes over the Boost in ${folder}, which is older than 1.74")
  endif()
endfunction()

# Makes Boost::headers, or sets the variable `problem` to the reason why not. What the user names
# comes before what the system has.
function(gevchain_find_boost problem)
  set(named ${Boost_INCLUDE_DIR} ${BOOST_INCLUDEDIR} ${Boost_ROOT} ${BOOST_ROOT})
  foreach(variable IN ITEMS BOOST_INCLUDEDIR Boost_ROOT BOOST_ROOT)
    file(TO_CMAKE_PATH "$ENV{${variable}}" folders)
    list(APPEND named ${folders})
  endforeach()

  if(named)
    gevchain_try_boost_folder(PATHS ${named} NO_DEFAULT_PATH)
  elseif(NOT Boost_DIR)
    gevchain_try_boost_folder(NO_SYSTEM_ENVIRONMENT_PATH NO_CMAKE_SYSTEM_PATH)
  endif()
  if(NOT TARGET Boost::headers)
    find_package(Boost 1.74 CONFIG QUIET HINTS ${named})
  endif()
  if(NOT TARGET Boost::headers)
    gevchain_try_boost_folder()
  endif()
  if(NOT TARGET Boost::headers)
    set(${problem} "gevchain needs Boost 1.74 or later: set Boost_ROOT to the folder that holds boost/"
        PARENT_SCOPE)
  endif()
endfunction()
