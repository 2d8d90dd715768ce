/* The owner of a solver's sweeps. They are interpreted until they are compiled, with the same bits.
 */
#ifndef SHTC_SWEEP_BACKEND_H
#define SHTC_SWEEP_BACKEND_H

#include "sweep/sweep.h"

/* PETSc must be running. */
shtc_status shtc_backend_create(shtc_backend **backend, shtc_error *error);
void shtc_backend_destroy(shtc_backend *backend);

/* Makes the sweeps that were described since the last call ready to run. */
shtc_status shtc_backend_finish(shtc_backend *backend, shtc_error *error);

/* Between these two, shtc_sweep_run only notes a sweep, with its scalars as they are then; none may
 * come twice with other scalars, nor use shtc_sweep_share. The end is collective. It runs them with
 * the same bits as one by one, but where it can in one pass through memory. */
void shtc_backend_begin_chain(shtc_backend *backend);
void shtc_backend_end_chain(shtc_backend *backend, const shtc_grid *grid);

/* Collective. Loads machine code on all ranks, or on none and says `why`. Where the cache lacks it,
 * one rank compiles for all that share the cache. With `for_others`, the cache also gets code for
 * nodes with narrower vectors. */
shtc_status shtc_backend_compile(shtc_backend *backend, MPI_Comm comm, bool for_others,
                                 shtc_error *why);
bool shtc_backend_is_compiled(const shtc_backend *backend);

#endif
