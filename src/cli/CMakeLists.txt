add_executable(shtc_cli arguments.c console.c launch.c libraries.c main.c process.c)
target_link_libraries(shtc_cli PRIVATE shtc m ${CMAKE_DL_LIBS})
set_target_properties(shtc_cli PROPERTIES
  OUTPUT_NAME shtc
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
