# What cmake --install and CPack deliver.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mdflux)
set_target_properties(mdflux PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS mdflux)
install(TARGETS mdflux_library EXPORT mdfluxTargets)
install(EXPORT mdfluxTargets NAMESPACE mdflux:: DESTINATION ${package_dir})
install(DIRECTORY include/mdflux TYPE INCLUDE)
install(DIRECTORY runs jobscripts examples python DESTINATION ${CMAKE_INSTALL_DATADIR}/mdflux USE_SOURCE_PERMISSIONS
  REGEX "/(tests|build|__pycache__|\\.mypy_cache|\\.pytest_cache|[^/]*\\.egg-info)$" EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CITATION.cff TYPE DOC)

configure_file(cmake/mdfluxConfig.cmake.in mdfluxConfig.cmake @ONLY)
write_basic_package_version_file(mdfluxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/mdfluxConfig.cmake
  ${PROJECT_BINARY_DIR}/mdfluxConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mdflux project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
# For building one's own equation, and for plots.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, make, cmake, pkg-config, libpetsc-real-dev, libhdf5-openmpi-dev, \
libmuparser-dev, libyaml-cpp-dev, python3-h5py, python3-matplotlib")
set(CPACK_MDFLUX_ARCH "${MDFLUX_ARCH}")
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/cmake/package_check.cmake)
include(CPack)
