shtc_add_layer(grid
  SOURCES centre.c domain.c field.c fill.c filter.c fold.c grid.c halo.c layout.c messages.c
          parallel.c parcels.c petsc.c region.c resample.c sample.c stencil.c
          delta/canvas.c delta/crossings.c delta/panel.c delta/quadrature.c delta/support.c
          delta/support_values.c delta/taps.c
  USES shtc_model MPI::MPI_C PkgConfig::PETSC)

if(FFTW_FOUND)
  target_sources(shtc_grid PRIVATE transform.c)
  target_link_libraries(shtc_grid PUBLIC PkgConfig::FFTW)
else()
  target_sources(shtc_grid PRIVATE transform_absent.c)
endif()
