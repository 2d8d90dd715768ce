/* The state at time zero. Every call is collective. */
#ifndef SHTC_RUN_INITIAL_H
#define SHTC_RUN_INITIAL_H

#include "case/case.h"
#include "shtc.h"

/* Fills the materials and the fields from the case, and starts the solver. `checksums` gets
 * those of the initial datasets: by component, then by field for whole vectors, and last by
 * material if they are smoothed. */
shtc_status shtc_initial_set(const shtc_case *the_case, shtc_solver *solver, double *checksums,
                             shtc_error *error);

void shtc_initial_warn_of_involutions(const shtc_case *the_case, const shtc_state *state,
                                      shtc_listener listener);

/* The components whose initial data may not be zero. */
shtc_set shtc_initial_excited(const shtc_case *the_case);

#endif
