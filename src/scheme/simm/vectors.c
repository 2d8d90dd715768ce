#include "scheme/simm/vectors.h"

#include <petsc/private/vecimpl.h>

#include "base/vector.h"

static const char FIELD[] = "shtc_field";

static PetscErrorCode field_of(Vec vec, shtc_field **field) {
    PetscContainer container = NULL;
    PetscCall(PetscObjectQuery((PetscObject)vec, FIELD, (PetscObject *)&container));
    return PetscContainerGetPointer(container, (void **)field);
}

static PetscErrorCode dot(Vec x, Vec y, PetscScalar *product) {
    const PetscScalar *left = NULL, *right = NULL;
    shtc_field *field = NULL;
    PetscCall(field_of(x, &field));
    PetscCall(VecGetArrayRead(x, &left));
    PetscCall(VecGetArrayRead(y, &right));
    *product = shtc_vector_dot(x->map->n, left, right);
    shtc_team_add(&field->grid->team, product, 1);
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

static PetscErrorCode release(void *field) {
    shtc_field_destroy(field);
    return PetscFree(field);
}

static PetscErrorCode duplicate(Vec vec, Vec *copy);

/* The vector owns the field's allocation, if it has one. */
static PetscErrorCode wrap(shtc_field field, Vec *vec) {
    const PetscInt size = (PetscInt)(field.grid->layout.plain_points * field.components);
    shtc_field *kept = NULL;
    PetscContainer container = NULL;
    PetscCall(PetscNew(&kept));
    *kept = field;
    PetscCall(VecCreateMPIWithArray(field.grid->team.comm, 1, size, PETSC_DECIDE, field.data, vec));
    PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
    PetscCall(PetscContainerSetPointer(container, kept));
    PetscCall(PetscContainerSetUserDestroy(container, release));
    PetscCall(PetscObjectCompose((PetscObject)*vec, FIELD, (PetscObject)container));
    (*vec)->ops->dot = (*vec)->ops->tdot = dot;
    (*vec)->ops->axpy = axpy;
    (*vec)->ops->aypx = aypx;
    (*vec)->ops->duplicate = duplicate;
    return PetscContainerDestroy(&container);
}

/* PETSc's own arrays need not start on a cache line, so each vector load could straddle two. */
static PetscErrorCode duplicate(Vec vec, Vec *copy) {
    shtc_field *model = NULL, field;
    shtc_error error;
    PetscCall(field_of(vec, &model));
    const shtc_status status =
        shtc_field_create(model->grid, model->place, SHTC_PLAIN, model->components, &field, &error);
    PetscCheck(status == SHTC_OK, PETSC_COMM_SELF, PETSC_ERR_MEM, "%s", error.message);
    return wrap(field, copy);
}

PetscErrorCode shtc_vec_wrap(const shtc_field *field, Vec *vec) {
    shtc_field view = *field;
    view.allocation = NULL;
    return wrap(view, vec);
}
