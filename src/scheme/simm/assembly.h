/* The Schur complement as a sparse matrix, for PETSc's algebraic preconditioners.
 *
 * The entries come from applying the matrix-free operator to sums of unit vectors too far apart to
 * share a row, so both forms agree at every order and boundary. Unknowns are numbered by rank, then
 * by vertex, then by component. All calls are collective. */
#ifndef SHTC_SCHEME_SIMM_ASSEMBLY_H
#define SHTC_SCHEME_SIMM_ASSEMBLY_H

#include <petscmat.h>

#include "scheme/simm/schur.h"

/* Roughly what the matrix and a multigrid hierarchy take, in doubles per vertex. */
int shtc_assembly_components(const shtc_schur *schur);

PetscErrorCode shtc_assembly_create(const shtc_schur *schur, Mat *matrix);

/* Overwrites `x` and `y`, two fields of unknowns. */
PetscErrorCode shtc_assembly_fill(shtc_schur *schur, const shtc_field *x, const shtc_field *y,
                                  Mat matrix);

PetscErrorCode shtc_assembly_to_vec(const shtc_field *field, Vec vec);
PetscErrorCode shtc_assembly_from_vec(Vec vec, const shtc_field *field);

#endif
