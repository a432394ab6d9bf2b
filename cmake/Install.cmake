include(CMakePackageConfigHelpers)

set(gevchain_package_dir ${CMAKE_INSTALL_DATADIR}/cmake/gevchain)
configure_package_config_file(cmake/gevchainConfig.cmake.in gevchainConfig.cmake
  INSTALL_DESTINATION ${gevchain_package_dir})
# Later releases keep earlier programs working, so any newer version will do.
write_basic_package_version_file(gevchainConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/gevchain TYPE INCLUDE)
install(TARGETS gevchain EXPORT gevchainTargets)
install(EXPORT gevchainTargets NAMESPACE gevchain:: DESTINATION ${gevchain_package_dir})
install(FILES
  ${PROJECT_BINARY_DIR}/gevchainConfig.cmake
  ${PROJECT_BINARY_DIR}/gevchainConfigVersion.cmake
  cmake/gevchainBoost.cmake
  cmake/gevchainDependencies.cmake
  DESTINATION ${gevchain_package_dir})
install(FILES LICENSE TYPE DOC)
