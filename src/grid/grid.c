#include "grid/grid.h"

#include <petscdmda.h>
#include <stdlib.h>

#include "grid/halo.h"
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

static PetscErrorCode find_neighbours(DM dmda, shtc_grid *grid) {
    const PetscMPIInt *ranks = NULL;
    PetscCall(DMDAGetNeighbors(dmda, &ranks));
    const int dimension = grid->domain.dimension, size = grid->team.size;
    for (int d = 0; d < (dimension == 1 ? 3 : dimension == 2 ? 9 : 27); d++) /* none listed in 1D */
        grid->neighbours[d] = dimension == 1 ? (grid->team.rank + d - 1 + size) % size : ranks[d];
    return 0;
}

static PetscErrorCode decompose(shtc_grid *grid, DM *dmda) {
    PetscInt start[3], size[3];
    PetscCall(create_dmda(grid, dmda));
    PetscCall(find_neighbours(*dmda, grid));
    PetscCall(DMDAGetCorners(*dmda, &start[0], &start[1], &start[2], &size[0], &size[1], &size[2]));
    for (int axis = 0; axis < 3; axis++) {
        const bool walled = !shtc_domain_is_periodic(&grid->domain, axis);
        grid->at_wall[axis][0] = walled && start[axis] == 0;
        grid->at_wall[axis][1] = walled && start[axis] + size[axis] == grid->domain.cells[axis];
        for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
            grid->owned[place].start[axis] = (int)start[axis];
            grid->owned[place].size[axis] =
                (int)size[axis] + (place == SHTC_VERTICES && grid->at_wall[axis][1]);
        }
    }
    return 0;
}

static shtc_status lay_out(shtc_grid *grid, int halo, shtc_error *error) {
    DM dmda = NULL;
    const PetscErrorCode code = decompose(grid, &dmda);
    (void)DMDestroy(&dmda); /* which holds several indices for every cell */
    SHTC_TRY(shtc_petsc_status(code, SHTC_INTERNAL_ERROR, "dividing the grid", error));
    grid->layout = shtc_layout_of(&grid->domain, &grid->owned[SHTC_VERTICES], halo);
    grid->layout.shell =
        shtc_layout_shell(&grid->domain, &grid->partition, &grid->owned[SHTC_CELLS], halo);
    return shtc_span_list_create(&grid->domain, grid->owned, &grid->layout, &grid->spans, error);
}

static shtc_status build(shtc_grid *grid, int halo, shtc_error *error) {
    MPI_Comm comm = grid->team.comm;
    MPI_Comm_rank(comm, &grid->team.rank);
    MPI_Comm_size(comm, &grid->team.size);
    SHTC_TRY(shtc_partition_choose(&grid->domain, halo, grid->team.size, &grid->partition, error));
    SHTC_TRY(shtc_grid_check_indices(&grid->domain, &grid->partition, halo, 0, error));
    SHTC_TRY(shtc_agree(comm, lay_out(grid, halo, error), error));
    const shtc_halo_shape whole = {{halo, halo}, .with_corners = true, .axes = {SHTC_ALL_AXES}};
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        SHTC_TRY(shtc_halo_create(&(shtc_field){.grid = grid, .place = place, .components = 1},
                                  &whole, &grid->whole_halo[place], error));
    return SHTC_OK;
}

shtc_status shtc_grid_create(MPI_Comm comm, const shtc_domain *domain, int halo, shtc_grid **grid,
                             shtc_error *error) {
    *grid = calloc(1, sizeof **grid);
    shtc_status status = shtc_agree(comm, *grid ? SHTC_OK : shtc_fail_memory(error), error);
    if (status == SHTC_OK && *grid) {
        **grid = (shtc_grid){.team.comm = comm, .domain = *domain};
        status = build(*grid, halo, error);
    }
    if (status != SHTC_OK) {
        shtc_grid_destroy(*grid);
        *grid = NULL;
    }
    return status;
}

void shtc_grid_destroy(shtc_grid *grid) {
    if (!grid)
        return;
    shtc_halo_destroy(grid->whole_halo[SHTC_CELLS]);
    shtc_halo_destroy(grid->whole_halo[SHTC_VERTICES]);
    shtc_span_list_destroy(&grid->spans);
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
    const int within[3] = {point % span->pitch, point / span->pitch, 0};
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

static double coordinate_of(const shtc_grid *grid, shtc_offset offset, int axis, int local) {
    const shtc_place place = shtc_place_along(offset, axis);
    return shtc_domain_coordinate(&grid->domain, place, axis,
                                  owned_index(&grid->owned[place], axis, local));
}

void shtc_grid_coordinates(const shtc_grid *grid, const shtc_span *span, shtc_offset offset,
                           shtc_rows coordinates) {
    double *x = shtc_row(coordinates, 0), *y = shtc_row(coordinates, 1);
    double *z = shtc_row(coordinates, 2);
    for (int i = 0; i < span->pitch; i++)
        x[i] = coordinate_of(grid, offset, 0, span->start[0] + i);
    const double plane = coordinate_of(grid, offset, 2, span->start[2]);
    for (int line = 0, point = 0; line < span->lines; line++) {
        const double height = coordinate_of(grid, offset, 1, span->start[1] + line);
        for (int i = 0; i < span->pitch; i++, point++) {
            x[point] = x[i];
            y[point] = height;
            z[point] = plane;
        }
    }
}
