add_executable(triad EXCLUDE_FROM_ALL triad.c)
target_link_libraries(triad PRIVATE shtc_base MPI::MPI_C)
set_target_properties(triad PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
