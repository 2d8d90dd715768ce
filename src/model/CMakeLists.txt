# The generator derives the kernels of the named energies with the layer's own code.
add_library(shtc_model_objects OBJECT block.c cache.c catalogue.c compiler.c derive.c energy.c
                                      examine.c library.c matrix.c system.c)
target_link_libraries(shtc_model_objects PUBLIC shtc_formula ${CMAKE_DL_LIBS})
add_executable(shtc_generate_kernels generate.c)
target_link_libraries(shtc_generate_kernels PRIVATE shtc_model_objects)

set(kernels ${CMAKE_CURRENT_BINARY_DIR}/named_kernels.c)
add_custom_command(OUTPUT ${kernels}
  COMMAND shtc_generate_kernels ${kernels}.new
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${kernels}.new ${kernels}
  DEPENDS shtc_generate_kernels VERBATIM)
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "-O2;-g0;-Wno-unused-function")

shtc_add_layer(model SOURCES $<TARGET_OBJECTS:shtc_model_objects> ${kernels}
               USES shtc_formula ${CMAKE_DL_LIBS})
