add_executable(triad EXCLUDE_FROM_ALL triad.c)
target_link_libraries(triad PRIVATE shtc_base MPI::MPI_C)
set_target_properties(triad PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Also for tests/system/test_overlap.py.
add_library(slow_network MODULE slow_network.c)
target_link_libraries(slow_network PRIVATE MPI::MPI_C m)
set_target_properties(slow_network PROPERTIES C_VISIBILITY_PRESET default LIBRARY_OUTPUT_DIRECTORY
                                              ${PROJECT_BINARY_DIR})
