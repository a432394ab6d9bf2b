# Each way that a user can choose a Boost, with the library in their tree and installed.
function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${WORK} OUTPUT_VARIABLE output
                  ERROR_VARIABLE output RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "${ARGN}\n${output}")
  endif()
endfunction()

file(REMOVE_RECURSE ${WORK})
set(version 199900)
file(WRITE ${WORK}/own/boost/version.hpp "#define BOOST_VERSION ${version}\n")
file(WRITE ${WORK}/old/boost/version.hpp "#define BOOST_VERSION 107300\n")
file(WRITE ${WORK}/modules/FindBoost.cmake "message(FATAL_ERROR \"CMake 3.30 has no FindBoost\")\n")
set(configure ${CMAKE_COMMAND} -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER}
    -DCMAKE_MODULE_PATH=${WORK}/modules)
run(${configure} -S ${SOURCE} -B library -DBUILD_TESTING=OFF -DGEVCHAIN_BUILD_EXAMPLES=OFF)
run(${CMAKE_COMMAND} --install library --prefix installed)

set(project ${configure} -S ${CMAKE_CURRENT_LIST_DIR}/boost -B build -DOWN_BOOST=${WORK}/own
    -DEXPECTED=${version})
set(no_package -DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON)
foreach(library IN ITEMS -DLIBRARY=${SOURCE} -Dgevchain_ROOT=${WORK}/installed)
  foreach(choice IN ITEMS -DIN_TREE=before -DIN_TREE=after -DBoost_ROOT=${WORK}/own
          -DBoost_INCLUDE_DIR=${WORK}/own -DCMAKE_PREFIX_PATH=${WORK}/own
          "${no_package};-DCMAKE_SYSTEM_PREFIX_PATH=${WORK}/own")
    file(REMOVE_RECURSE ${WORK}/build)
    run(${project} ${library} ${choice})
    run(${CMAKE_COMMAND} --build build)
  endforeach()

  file(REMOVE_RECURSE ${WORK}/build)
  execute_process(COMMAND ${project} ${library} ${no_package} -DCMAKE_PREFIX_PATH=${WORK}/old
                  WORKING_DIRECTORY ${WORK} OUTPUT_QUIET ERROR_VARIABLE output)
  if(NOT output MATCHES "needs Boost 1.74")
    message(FATAL_ERROR "Boost 1.73 was not refused with ${library}\n${output}")
  endif()
endforeach()
