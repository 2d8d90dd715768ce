/* PETSc's error codes as our statuses. */
#ifndef SHTC_GRID_PETSC_H
#define SHTC_GRID_PETSC_H

#include <petscsys.h>

#include "base/error.h"

/* SHTC_OK for code 0; otherwise `status`, with PETSc's own text after `what`. */
shtc_status shtc_petsc_status(PetscErrorCode code, shtc_status status, const char *what,
                              shtc_error *error);

#endif
