file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(io SOURCES ${sources} USES shtc_analysis ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
target_include_directories(shtc_io SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
