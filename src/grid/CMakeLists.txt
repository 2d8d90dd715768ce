shtc_add_layer(grid
  SOURCES domain.c field.c grid.c halo.c layout.c parallel.c petsc.c stencil.c
  USES shtc_model MPI::MPI_C PkgConfig::PETSC)
