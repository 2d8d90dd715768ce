# The installed tree finds its parts by relative paths, so it can be moved or unpacked anywhere.
include(CMakePackageConfigHelpers)

set(data_dir ${CMAKE_INSTALL_DATADIR}/shtc)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/shtc)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(shtc_cli PROPERTIES INSTALL_RPATH "$ORIGIN;$ORIGIN/${bin_to_lib}")
# A path that CMake rewrites on installing ends in an empty entry, which has every rank search the
# job's folder for each library.
set_target_properties(shtc shtc_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
                                               BUILD_WITH_INSTALL_RPATH ON)
install(TARGETS shtc_cli)
install(TARGETS shtc EXPORT shtc INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY cases examples jobscripts DESTINATION ${data_dir} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN out EXCLUDE PATTERN build EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

install(EXPORT shtc NAMESPACE shtc:: FILE shtc-targets.cmake DESTINATION ${config_dir})
write_basic_package_version_file(shtc-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/shtc-config.cmake ${PROJECT_BINARY_DIR}/shtc-config-version.cmake
        DESTINATION ${config_dir})

file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/shtc.pc.in shtc.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/shtc.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# `cpack` makes an archive, and `cpack -G DEB` a Debian package.
set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_CONTACT "shtc maintainers")
set(CPACK_PACKAGE_VENDOR "shtc maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc, libc6-dev, python3-h5py, python3-matplotlib, python3-yaml")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-mpi4py, python3-xarray")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "/__pycache__/" "_cache/"
                              "^${PROJECT_SOURCE_DIR}/(build[^/]*|out)/")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
