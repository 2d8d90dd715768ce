/* The Schur complement as a sparse matrix, for PETSc's algebraic preconditioners.
 *
 * The entries come from applying the matrix-free operator to sums of unit vectors too far apart to
 * share a row, so both forms agree at every order and boundary. Unknowns are numbered by rank, then
 * by vertex, then by component. All calls are collective. */
#ifndef SHTC_SCHEME_SIMM_ASSEMBLY_H
#define SHTC_SCHEME_SIMM_ASSEMBLY_H

#include <petscmat.h>

#include "scheme/simm/schur.h"

typedef struct {
    shtc_schur *schur;
    int reach;         /* of S along each axis */
    PetscInt *numbers; /* of the owned vertices and those within reach; -1 beyond a wall */
    double *columns;   /* the owned rows of the columns being probed */
} shtc_assembly;

/* Roughly what the matrix and a multigrid hierarchy take, in doubles per vertex. */
int shtc_assembly_components(const shtc_schur *schur);

PetscErrorCode shtc_assembly_create(shtc_assembly *assembly, shtc_schur *schur, Mat *matrix);
void shtc_assembly_destroy(shtc_assembly *assembly);

/* Overwrites `x` and `y`, two fields of unknowns. */
PetscErrorCode shtc_assembly_fill(const shtc_assembly *assembly, const shtc_field *x,
                                  const shtc_field *y, Mat matrix);

PetscErrorCode shtc_assembly_to_vec(const shtc_field *field, Vec vec);
PetscErrorCode shtc_assembly_from_vec(Vec vec, const shtc_field *field);

#endif
