/* What a problem will need, found without allocating its grid. PETSc must be
 * running. */
#ifndef SHTC_SCHEME_FORECAST_H
#define SHTC_SCHEME_FORECAST_H

#include "scheme/solver.h"

typedef struct {
    shtc_partition partition;
    int64_t bytes_per_rank; /* the solver's arrays on the largest rank, by an estimate */
    int64_t least_bytes;    /* that a rank fills on average, whatever the materials and sources */
    int64_t least_space;    /* the same for the addresses that it takes */
    int64_t record_bytes;   /* the fields of one checkpoint, over all ranks */
} shtc_forecast;

/* `materials` are as for shtc_folding_estimate. Fails with SHTC_BAD_INPUT if the grid cannot be
 * divided among so many ranks. */
shtc_status shtc_forecast_size(const shtc_problem *problem, const shtc_formula *const *materials,
                               int ranks, shtc_forecast *forecast, shtc_error *error);

/* Fails with SHTC_BAD_INPUT if the grid needs a PETSc with 64-bit indices and this one has 32. */
shtc_status shtc_forecast_check_indices(const shtc_problem *problem,
                                        const shtc_partition *partition, shtc_error *error);

/* The first step's size, from the initial data at a sample of the grid's points. `initial` has one
 * formula per component, NULL for zero, and `materials` one per definition of the energy's scope.
 * Fails like shtc_solver_start if the sample is inadmissible or the step unstable. */
shtc_status shtc_forecast_step(const shtc_problem *problem, const shtc_formula *const *initial,
                               const shtc_formula *const *materials, double *dt, shtc_fault *fault,
                               shtc_error *error);

/* Collective. Fills the cache with the code that a run would compile, for narrower vectors too. */
shtc_status shtc_forecast_compile(MPI_Comm comm, const shtc_problem *problem, shtc_error *why);

#endif
