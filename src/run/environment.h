/* MPI and PETSc, which either the caller or shtc_initialize has started. */
#ifndef SHTC_RUN_ENVIRONMENT_H
#define SHTC_RUN_ENVIRONMENT_H

#include "shtc.h"

/* Fails with SHTC_BAD_INPUT unless both are running. */
shtc_status shtc_environment_require(shtc_error *error);

/* Of the options that were given to shtc_initialize. */
void shtc_environment_warn_of_unused_options(shtc_listener listener);

#endif
