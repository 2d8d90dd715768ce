shtc_add_layer(scheme
  SOURCES absorber.c forecast.c inventory.c ledger.c scheme.c solver.c sources.c speed.c
          state.c survey.c potential.c
          htc/abgrall.c htc/duals.c htc/htc.c htc/rates.c htc/relaxation.c htc/runge_kutta.c
          htc/stage.c htc/sums.c
          simm/assembly.c simm/flux.c simm/iterate.c simm/linear.c simm/predictor.c simm/quadrature.c
          simm/schur.c simm/simm.c simm/smoothing.c simm/spectral.c simm/vectors.c
  USES shtc_grid)
