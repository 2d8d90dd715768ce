#include "scheme/simm/assembly.h"

/* Of S along each axis. */
static int reach_of(const shtc_state *state) {
    return 2 * state->stencil.reach - 1;
}

static int neighbour_count(const shtc_state *state) {
    int count = 1;
    for (int axis = 0; axis < state->stencil.dimension; axis++)
        count *= 2 * reach_of(state) + 1;
    return count;
}

/* Measured with GAMG, whose graphs and coarse levels outweigh the matrix itself. */
int shtc_assembly_components(const shtc_schur *schur) {
    const shtc_state *state = &schur->halves->dynamics->state;
    const int n = shtc_set_size(schur->unknowns);
    return 6 * n * n * neighbour_count(state) + 8 * n;
}

static void unravel(const shtc_box *box, int64_t point, int index[3]) {
    for (int axis = 0; axis < 3; axis++) {
        index[axis] = box->start[axis] + (int)(point % box->size[axis]);
        point /= box->size[axis];
    }
}

/* The index within the domain; -1 beyond a wall. */
static int fold(const shtc_domain *domain, int axis, int index) {
    const int points = shtc_domain_points(domain, SHTC_VERTICES, axis);
    if (shtc_domain_is_periodic(domain, axis))
        return (index % points + points) % points;
    return index >= 0 && index < points ? index : -1;
}

static PetscInt number_of(const shtc_grid *grid, const int index[3]) {
    const shtc_domain *domain = &grid->domain;
    const int owner = shtc_partition_owner(&grid->partition, domain, index);
    const shtc_box box = shtc_partition_box(&grid->partition, domain, SHTC_VERTICES, owner);
    const int64_t nx = shtc_domain_points(domain, SHTC_VERTICES, 0);
    const int64_t ny = shtc_domain_points(domain, SHTC_VERTICES, 1);
    const int64_t on_lower_ranks =
        box.start[2] * nx * ny +
        box.size[2] * (box.start[1] * nx + (int64_t)box.start[0] * box.size[1]);
    int64_t point = 0;
    for (int axis = 2; axis >= 0; axis--)
        point = point * box.size[axis] + index[axis] - box.start[axis];
    return (PetscInt)(on_lower_ranks + point);
}

PetscErrorCode shtc_assembly_create(const shtc_schur *schur, Mat *matrix) {
    const shtc_state *state = &schur->halves->dynamics->state;
    const int n = shtc_set_size(schur->unknowns);
    const PetscInt rows = (PetscInt)(n * shtc_box_volume(&state->grid->owned[SHTC_VERTICES]));
    const PetscInt entries = n * neighbour_count(state);
    PetscCall(MatCreate(state->grid->team.comm, matrix));
    PetscCall(MatSetSizes(*matrix, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetBlockSize(*matrix, n));
    PetscCall(MatSetType(*matrix, MATAIJ));
    PetscCall(MatSeqAIJSetPreallocation(*matrix, PetscMin(entries, rows), NULL));
    PetscCall(MatMPIAIJSetPreallocation(*matrix, PetscMin(entries, rows), NULL, entries, NULL));
    return MatSetOption(*matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE);
}

/* Along an axis, colours repeat with the stencil's width. The points left over after the last
 * whole period get colours of their own, since the axis may wrap around. */
static int colour_of(const shtc_state *state, int axis, int index) {
    const int width = 2 * reach_of(state) + 1;
    const int repeating =
        shtc_domain_points(&state->grid->domain, SHTC_VERTICES, axis) / width * width;
    return index < repeating ? index % width : index - repeating + (repeating ? width : 0);
}

static void set_probe(const shtc_state *state, const int colour[3], int component,
                      const shtc_field *x) {
    shtc_field_clear(x);
    SHTC_FOR_SPANS(span, x->grid) {
        double *row = shtc_row(shtc_field_rows(x, span), component);
        for (int i = 0; i < span->count; i++) {
            int index[3];
            shtc_grid_locate(x->grid, span, SHTC_VERTICES, i, index);
            bool matches = true;
            for (int axis = 0; matches && axis < 3; axis++)
                matches = colour_of(state, axis, index[axis]) == colour[axis];
            row[i] = matches ? span->mask[SHTC_VERTICES][i] : 0;
        }
    }
}

/* Moves an index along an axis to the vertex of a colour within its reach, if there is one. */
static bool find_coloured(const shtc_state *state, int axis, int colour, int *index) {
    for (int step = -reach_of(state); step <= reach_of(state); step++) {
        const int inside = fold(&state->grid->domain, axis, *index + step);
        if (inside >= 0 && colour_of(state, axis, inside) == colour) {
            *index = inside;
            return true;
        }
    }
    return false;
}

/* `columns` has room for a block at each owned vertex. */
static PetscErrorCode fill_colour(shtc_schur *schur, const int colour[3], const shtc_field *x,
                                  const shtc_field *y, double *columns, Mat matrix) {
    const shtc_state *state = &schur->halves->dynamics->state;
    const shtc_box *owned = &x->grid->owned[SHTC_VERTICES];
    const int n = x->components;
    for (int column = 0; column < n; column++) {
        set_probe(state, colour, column, x);
        shtc_schur_apply(schur, x, y);
        for (int row = 0; row < n; row++)
            shtc_field_get(y, row, owned, columns + row * n + column, n * n);
    }
    const PetscInt first = number_of(x->grid, owned->start);
    for (PetscInt point = 0; point < shtc_box_volume(owned); point++) {
        int index[3], axis = 0;
        unravel(owned, point, index);
        while (axis < 3 && find_coloured(state, axis, colour[axis], &index[axis]))
            axis++;
        if (axis == 3)
            PetscCall(MatSetValuesBlocked(matrix, 1, &(PetscInt){first + point}, 1,
                                          &(PetscInt){number_of(x->grid, index)},
                                          columns + (int64_t)point * n * n, INSERT_VALUES));
    }
    return 0;
}

PetscErrorCode shtc_assembly_fill(shtc_schur *schur, const shtc_field *x, const shtc_field *y,
                                  Mat matrix) {
    shtc_box colours = {{0}, {0}};
    for (int axis = 0; axis < 3; axis++) {
        const int last = shtc_domain_points(&x->grid->domain, SHTC_VERTICES, axis) - 1;
        colours.size[axis] = colour_of(&schur->halves->dynamics->state, axis, last) + 1;
    }
    double *columns = NULL;
    PetscErrorCode code = PetscMalloc1(
        shtc_box_volume(&x->grid->owned[SHTC_VERTICES]) * x->components * x->components, &columns);
    for (int64_t number = 0; code == 0 && number < shtc_box_volume(&colours); number++) {
        int colour[3];
        unravel(&colours, number, colour);
        code = fill_colour(schur, colour, x, y, columns, matrix);
    }
    PetscCall(PetscFree(columns));
    PetscCall(code);
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode shtc_assembly_to_vec(const shtc_field *field, Vec vec) {
    PetscScalar *values = NULL;
    PetscCall(VecGetArrayWrite(vec, &values));
    for (int c = 0; c < field->components; c++)
        shtc_field_get(field, c, &field->grid->owned[SHTC_VERTICES], values + c, field->components);
    return VecRestoreArrayWrite(vec, &values);
}

PetscErrorCode shtc_assembly_from_vec(Vec vec, const shtc_field *field) {
    const PetscScalar *values = NULL;
    PetscCall(VecGetArrayRead(vec, &values));
    for (int c = 0; c < field->components; c++)
        shtc_field_set(field, c, &field->grid->owned[SHTC_VERTICES], values + c, field->components);
    return VecRestoreArrayRead(vec, &values);
}
