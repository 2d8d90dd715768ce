# The launchers lie beside the program, in the build folder and once installed.
set(installed_dir ${CMAKE_INSTALL_DATADIR}/shtc/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/python SYMBOLIC)
install(DIRECTORY shtc_tools DESTINATION ${installed_dir} PATTERN __pycache__ EXCLUDE)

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
