file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(run SOURCES ${sources} USES shtc_case shtc_io shtc_analysis shtc_scheme)
target_compile_definitions(shtc_run PRIVATE
  SHTC_VERSION="${PROJECT_VERSION}"
  SHTC_HDF5_VERSION="${HDF5_VERSION}"
  SHTC_COMPILER="${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}")

add_library(shtc SHARED $<TARGET_OBJECTS:shtc_run>)
target_include_directories(shtc PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(shtc PUBLIC MPI::MPI_C PRIVATE shtc_run)
target_link_options(shtc PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(shtc PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
