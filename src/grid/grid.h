/* One rank's share of the grid, and the order in which kernels sweep it. */
#ifndef SHTC_GRID_GRID_H
#define SHTC_GRID_GRID_H

#include "base/rows.h"
#include "grid/domain.h"
#include "grid/layout.h"
#include "grid/parallel.h"

typedef struct shtc_halo shtc_halo;

typedef struct {
    shtc_team team; /* the communicator is borrowed */
    shtc_domain domain;
    shtc_partition partition;
    int neighbours[27];       /* by direction, x fastest, along the axes of the dimension */
    shtc_box owned[2];        /* by place; vertex i goes with cell i */
    bool at_wall[3][2];       /* by axis and side */
    shtc_layout layout;       /* how points are stored */
    shtc_span_list spans;     /* which cover the owned points of both places */
    shtc_halo *whole_halo[2]; /* by place, for shtc_halo_exchange */
    int fields_created;
    int64_t swept_bytes; /* of the fields that every step goes through */
} shtc_grid;

/* Collective. `halo` is the reach of the stencils. */
shtc_status shtc_grid_create(MPI_Comm comm, const shtc_domain *domain, int halo, shtc_grid **grid,
                             shtc_error *error);
void shtc_grid_destroy(shtc_grid *grid);

/* No rank's layout is larger than this. */
shtc_layout shtc_grid_largest_layout(const shtc_domain *domain, const shtc_partition *partition,
                                     int halo);

/* Fails with SHTC_BAD_INPUT if the cells, or a PETSc vector of `components` plain components,
 * overflow this build's PetscInt. */
shtc_status shtc_grid_check_indices(const shtc_domain *domain, const shtc_partition *partition,
                                    int halo, int components, shtc_error *error);

#define SHTC_FOR_SPANS(span, grid)                                                                 \
    for (const shtc_span *span = (grid)->spans.first;                                              \
         span < (grid)->spans.first + (grid)->spans.count; span++)

/* Stack room for `components` rows of any span. */
#define SHTC_SPAN_ROWS(name, components)                                                           \
    _Alignas(64) double name##_room[(components) * (SHTC_MAX_SPAN + SHTC_LANES)];                  \
    const shtc_rows name = {name##_room, SHTC_MAX_SPAN + SHTC_LANES}

/* The global index of a span's point; for padding, that of the nearest owned point. */
void shtc_grid_locate(const shtc_grid *grid, const shtc_span *span, shtc_place place, int point,
                      int index[3]);

/* Bit k is set if a span's point lies on a wall normal to axis k. */
unsigned shtc_grid_walls_at(const shtc_grid *grid, const shtc_span *span, shtc_place place,
                            int point);

/* Fills three rows with the coordinates of a span's points at an offset, padding as above. */
void shtc_grid_coordinates(const shtc_grid *grid, const shtc_span *span, shtc_offset offset,
                           shtc_rows coordinates);

#endif
