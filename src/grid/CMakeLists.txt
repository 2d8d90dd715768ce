shtc_add_layer(grid
  SOURCES coupling.c domain.c field.c grid.c halo.c layout.c parallel.c petsc.c sample.c
          stencil.c
  USES shtc_model MPI::MPI_C PkgConfig::PETSC)

if(FFTW_FOUND)
  target_sources(shtc_grid PRIVATE transform.c)
  target_link_libraries(shtc_grid PUBLIC PkgConfig::FFTW)
else()
  target_sources(shtc_grid PRIVATE transform_absent.c)
endif()

# With its induction variables rewritten, GCC 12's code for the corner stencil takes 1.8 times as long.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  set_source_files_properties(coupling.c PROPERTIES COMPILE_OPTIONS -fno-ivopts)
endif()
