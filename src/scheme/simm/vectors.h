/* PETSc vectors over plain fields. Their padding stays zero, so it adds nothing to a product. */
#ifndef SHTC_SCHEME_SIMM_VECTORS_H
#define SHTC_SCHEME_SIMM_VECTORS_H

#include <petscvec.h>

#include "grid/field.h"

/* Collective. The vector shares the field's memory. In it and its duplicates, the operations of CG
 * run on our row kernels, since the BLAS at hand may be scalar or threaded, and the reductions
 * count in the grid's traffic. */
PetscErrorCode shtc_vec_wrap(const shtc_field *field, Vec *vec);

#endif
