# The launchers lie beside the program, in the build folder and once installed.
set(installed_dir ${CMAKE_INSTALL_DATADIR}/shtc/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/python SYMBOLIC)
install(DIRECTORY shtc shtc_tools DESTINATION ${installed_dir} PATTERN __pycache__ EXCLUDE)

# The package finds the program and the library by relative paths.
set(package ${CMAKE_INSTALL_FULL_DATADIR}/shtc/python/shtc)
file(RELATIVE_PATH to_bin ${package} ${CMAKE_INSTALL_FULL_BINDIR})
file(RELATIVE_PATH to_lib ${package} ${CMAKE_INSTALL_FULL_LIBDIR})
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/installed.json
     "{\"bin\": \"${to_bin}\", \"lib\": \"${to_lib}\"}\n")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed.json DESTINATION ${installed_dir}/shtc)

# Under the prefix /usr, as in the Debian package, Python then needs no PYTHONPATH.
set(debian_dir lib/python3/dist-packages)
file(RELATIVE_PATH to_package ${CMAKE_INSTALL_PREFIX}/${debian_dir} ${package})
file(CREATE_LINK ${to_package} ${CMAKE_CURRENT_BINARY_DIR}/shtc SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/shtc DESTINATION ${debian_dir})

foreach(tool plot scaling)
  set(package_dir python)
  configure_file(launcher.sh.in ${PROJECT_BINARY_DIR}/shtc-${tool} @ONLY)
  file(RELATIVE_PATH package_dir ${CMAKE_INSTALL_FULL_BINDIR}
       ${CMAKE_INSTALL_FULL_DATADIR}/shtc/python)
  configure_file(launcher.sh.in shtc-${tool} @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/shtc-${tool} TYPE BIN)
endforeach()

# A scheduler runs a copy of the job script, which can find only the program.
configure_file(${PROJECT_SOURCE_DIR}/jobscripts/chain.sh ${PROJECT_BINARY_DIR}/shtc-chain.sh COPYONLY)
install(FILES ${PROJECT_BINARY_DIR}/shtc-chain.sh TYPE BIN)
