#include "scheme/simm/vectors.h"

#include <petsc/private/vecimpl.h>

#include "base/vector.h"

static const char TEAM[] = "shtc_team";

static PetscErrorCode dot(Vec x, Vec y, PetscScalar *product) {
    const PetscScalar *left = NULL, *right = NULL;
    PetscContainer container = NULL;
    void *team = NULL;
    PetscCall(PetscObjectQuery((PetscObject)x, TEAM, (PetscObject *)&container));
    PetscCall(PetscContainerGetPointer(container, &team));
    PetscCall(VecGetArrayRead(x, &left));
    PetscCall(VecGetArrayRead(y, &right));
    *product = shtc_vector_dot(x->map->n, left, right);
    shtc_team_add(team, product, 1);
    PetscCall(VecRestoreArrayRead(x, &left));
    return VecRestoreArrayRead(y, &right);
}

/* y = a x + b y */
static PetscErrorCode axpby(Vec y, PetscScalar a, PetscScalar b, Vec x) {
    const PetscScalar *in = NULL;
    PetscScalar *out = NULL;
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArray(y, &out));
    shtc_vector_combine(y->map->n, 2, (const double[]){a, b}, (const double *const[]){in, out},
                        out);
    PetscCall(VecRestoreArrayRead(x, &in));
    return VecRestoreArray(y, &out);
}

static PetscErrorCode axpy(Vec y, PetscScalar a, Vec x) {
    return axpby(y, a, 1, x);
}

static PetscErrorCode aypx(Vec y, PetscScalar b, Vec x) {
    return axpby(y, 1, b, x);
}

PetscErrorCode shtc_vec_wrap(const shtc_field *field, Vec *vec) {
    shtc_grid *grid = field->grid;
    const PetscInt size = (PetscInt)(grid->layout.plain_points * field->components);
    PetscContainer container = NULL;
    PetscCall(VecCreateMPIWithArray(grid->team.comm, 1, size, PETSC_DECIDE, field->data, vec));
    PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
    PetscCall(PetscContainerSetPointer(container, &grid->team));
    PetscCall(PetscObjectCompose((PetscObject)*vec, TEAM, (PetscObject)container));
    (*vec)->ops->dot = (*vec)->ops->tdot = dot;
    (*vec)->ops->axpy = axpy;
    (*vec)->ops->aypx = aypx;
    return PetscContainerDestroy(&container);
}
