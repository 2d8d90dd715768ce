#include "grid/grid.h"

#include <petscdmda.h>
#include <stdlib.h>

#include "grid/petsc.h"

static PetscErrorCode create_dmda(const shtc_grid *grid, DM *dmda) {
    const DMBoundaryType wrap = DM_BOUNDARY_PERIODIC;
    const int *cells = grid->domain.cells, *ranks = grid->partition.ranks;
    PetscCall(DMDACreate(grid->team.comm, dmda));
    PetscCall(DMSetDimension(*dmda, grid->domain.dimension));
    PetscCall(DMDASetSizes(*dmda, cells[0], cells[1], cells[2]));
    PetscCall(DMDASetNumProcs(*dmda, ranks[0], ranks[1], ranks[2]));
    PetscCall(DMDASetBoundaryType(*dmda, wrap, wrap, wrap));
    PetscCall(DMDASetDof(*dmda, 1));
    PetscCall(DMDASetStencilType(*dmda, DMDA_STENCIL_BOX));
    PetscCall(DMDASetStencilWidth(*dmda, 0));
    return DMSetUp(*dmda);
}

static PetscErrorCode read_dmda(shtc_grid *grid, DM dmda) {
    const shtc_domain *domain = &grid->domain;
    PetscInt start[3], size[3];
    PetscCall(DMDAGetCorners(dmda, &start[0], &start[1], &start[2], &size[0], &size[1], &size[2]));
    for (int axis = 0; axis < 3; axis++) {
        const int cells = domain->cells[axis], first = (int)start[axis],
                  end = first + (int)size[axis];
        const bool walled = !shtc_domain_is_periodic(domain, axis);
        const bool at_wall[2] = {walled && first == 0, walled && end == cells};
        for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
            grid->owned[place].start[axis] = first;
            grid->owned[place].size[axis] = end - first + (place == SHTC_VERTICES && at_wall[1]);
        }
        for (int side = 0; side < 2; side++) {
            int beyond[3] = {(int)start[0], (int)start[1], (int)start[2]};
            beyond[axis] = side ? end % cells : (first ? first : cells) - 1;
            grid->neighbour[axis][side] =
                at_wall[side] ? MPI_PROC_NULL
                              : shtc_partition_owner(&grid->partition, domain, beyond);
        }
    }
    return 0;
}

/* The DMDA is not kept: its scatters copy whole fields, where halo.c moves the halo alone. */
static shtc_status decompose(shtc_grid *grid, shtc_error *error) {
    DM dmda = NULL;
    PetscErrorCode code = create_dmda(grid, &dmda);
    if (code == 0)
        code = read_dmda(grid, dmda);
    const shtc_status status =
        shtc_petsc_status(code, SHTC_INTERNAL_ERROR, "dividing the grid", error);
    (void)DMDestroy(&dmda);
    return status;
}

/* Room to send and receive on both sides of the largest face that has a neighbour. */
static size_t halo_buffer_points(const shtc_grid *grid, int components) {
    const shtc_layout *layout = &grid->layout;
    size_t most = 1;
    for (int axis = 0; axis < 3; axis++) {
        size_t face = grid->partition.ranks[axis] > 1 ? (size_t)layout->halo[axis] : 0;
        for (int other = 0; other < 3; other++)
            if (other != axis)
                face *= (size_t)layout->size[other] + 2 * (size_t)layout->halo[other];
        most = face > most ? face : most;
    }
    return 4 * most * (size_t)components;
}

static shtc_status build(shtc_grid *grid, int halo, int most_components, shtc_error *error) {
    SHTC_TRY(decompose(grid, error));
    grid->layout = shtc_layout_of(&grid->domain, &grid->owned[SHTC_VERTICES], halo);
    SHTC_TRY(shtc_span_list_create(&grid->domain, grid->owned, &grid->layout, &grid->spans, error));
    grid->halo_buffer = malloc(halo_buffer_points(grid, most_components) * sizeof(double));
    return grid->halo_buffer ? SHTC_OK : shtc_fail_memory(error);
}

shtc_status shtc_grid_create(MPI_Comm comm, const shtc_domain *domain, int halo,
                             int most_components, shtc_grid **grid, shtc_error *error) {
    *grid = NULL;
    shtc_grid made = {.team.comm = comm, .domain = *domain};
    MPI_Comm_rank(comm, &made.team.rank);
    MPI_Comm_size(comm, &made.team.size);
    SHTC_TRY(shtc_partition_choose(domain, halo, made.team.size, &made.partition, error));
    SHTC_TRY(shtc_grid_check_indices(domain, &made.partition, halo, 0, error));
    shtc_status status = build(&made, halo, most_components, error);
    if (status == SHTC_OK && !(*grid = malloc(sizeof made)))
        status = shtc_fail_memory(error);
    status = shtc_agree(comm, status, error);
    if (status == SHTC_OK && *grid) {
        **grid = made;
        return SHTC_OK;
    }
    shtc_span_list_destroy(&made.spans);
    free(made.halo_buffer);
    free(*grid);
    *grid = NULL;
    return status;
}

void shtc_grid_destroy(shtc_grid *grid) {
    if (!grid)
        return;
    shtc_span_list_destroy(&grid->spans);
    free(grid->halo_buffer);
    free(grid);
}

shtc_layout shtc_grid_largest_layout(const shtc_domain *domain, const shtc_partition *partition,
                                     int halo) {
    shtc_box box = shtc_partition_box(partition, domain, SHTC_CELLS, 0);
    for (int axis = 0; axis < 3; axis++)
        box.size[axis] += !shtc_domain_is_periodic(domain, axis);
    return shtc_layout_of(domain, &box, halo);
}

shtc_status shtc_grid_check_indices(const shtc_domain *domain, const shtc_partition *partition,
                                    int halo, int components, shtc_error *error) {
    const double ranks = (double)partition->ranks[0] * partition->ranks[1] * partition->ranks[2];
    const double stored = (double)shtc_grid_largest_layout(domain, partition, halo).plain_points;
    const double indices =
        fmax((double)shtc_domain_cell_count(domain), ranks * stored * components);
    if (indices <= (double)PETSC_MAX_INT)
        return SHTC_OK;
    return shtc_fail(error, SHTC_BAD_INPUT,
                     "this grid needs %.3g indices, more than this PETSc's 32-bit integers hold; "
                     "build against a 64-bit PETSc (configured --with-64-bit-indices)",
                     indices);
}

static int owned_index(const shtc_box *owned, int axis, int local) {
    return owned->start[axis] + (local < owned->size[axis] ? local : owned->size[axis] - 1);
}

void shtc_grid_locate(const shtc_grid *grid, const shtc_span *span, shtc_place place, int point,
                      int index[3]) {
    const int within[3] = {point % span->line_count, point / span->line_count, 0};
    for (int axis = 0; axis < 3; axis++)
        index[axis] = owned_index(&grid->owned[place], axis, span->start[axis] + within[axis]);
}

unsigned shtc_grid_walls_at(const shtc_grid *grid, const shtc_span *span, shtc_place place,
                            int point) {
    if (span->weight[place][point] == span->mask[place][point])
        return 0;
    int index[3];
    shtc_grid_locate(grid, span, place, point, index);
    return shtc_domain_walls_at(&grid->domain, place, index);
}

void shtc_grid_coordinates(const shtc_grid *grid, const shtc_span *span, shtc_place place,
                           shtc_rows coordinates) {
    const shtc_box *owned = &grid->owned[place];
    double *x = shtc_row(coordinates, 0), *y = shtc_row(coordinates, 1);
    double *z = shtc_row(coordinates, 2);
    for (int i = 0; i < span->line_count; i++)
        x[i] = shtc_domain_coordinate(&grid->domain, place, 0,
                                      owned_index(owned, 0, span->start[0] + i));
    const double plane =
        shtc_domain_coordinate(&grid->domain, place, 2, owned_index(owned, 2, span->start[2]));
    for (int line = 0, point = 0; line < span->lines; line++) {
        const double height = shtc_domain_coordinate(&grid->domain, place, 1,
                                                     owned_index(owned, 1, span->start[1] + line));
        for (int i = 0; i < span->line_count; i++, point++) {
            x[point] = x[i];
            y[point] = height;
            z[point] = plane;
        }
    }
}
