/* Whether a run's sweeps become machine code. That takes a second or two, once for each kind of
 * case, and changes no result. Calls are collective. */
#ifndef SHTC_RUN_KERNELS_H
#define SHTC_RUN_KERNELS_H

#include "case/case.h"
#include "shtc.h"

/* For a solver that is ready to step. Both return whether the sweeps are compiled, and warn if they
 * ought to be and are not. */
bool shtc_kernels_load(const shtc_case *the_case, shtc_solver *solver, shtc_listener listener);

/* Fills the cache for a run of so many steps, NaN if unknown, on so many ranks. */
bool shtc_kernels_prepare(MPI_Comm comm, const shtc_case *the_case, double steps, int ranks,
                          shtc_listener listener);

/* "compiled" or "interpreted"; and the same for the energy, but "built-in" for a named one. */
const char *shtc_kernels_back_end(bool compiled);
const char *shtc_kernels_of_energy(const shtc_case *the_case, bool compiled);

#endif
