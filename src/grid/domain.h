/* The global grid and its division among ranks. Arithmetic only: nothing here communicates. */
#ifndef SHTC_GRID_DOMAIN_H
#define SHTC_GRID_DOMAIN_H

#include <stdint.h>

#include "base/text.h"
#include "model/system.h"

/* An absorbing layer ends in a wall. */
typedef enum { SHTC_PERIODIC, SHTC_WALL, SHTC_PML } shtc_boundary;

/* Axes beyond `dimension` have one periodic cell, and lower = upper = 0. */
typedef struct {
    int dimension;
    int cells[3];
    double lower[3], upper[3];
    shtc_boundary boundary[3][2]; /* low and high side; periodic on both or on neither */
    int pml_cells;
} shtc_domain;

/* Global indices start <= i < start + size. */
typedef struct {
    int start[3], size[3];
} shtc_box;

static inline int64_t shtc_box_volume(const shtc_box *box) {
    return (int64_t)box->size[0] * box->size[1] * box->size[2];
}

/* Sizes are zero where the boxes do not meet. */
shtc_box shtc_box_intersect(const shtc_box *a, const shtc_box *b);

int64_t shtc_domain_cell_count(const shtc_domain *domain);
bool shtc_domain_is_periodic(const shtc_domain *domain, int axis);
bool shtc_domain_has(const shtc_domain *domain, shtc_boundary boundary);

/* Distinct points along an axis: N, or N + 1 for vertices between walls. */
int shtc_domain_points(const shtc_domain *domain, shtc_place place, int axis);

/* Bit k is set if a vertex lies on a wall normal to axis k. */
unsigned shtc_domain_walls_at(const shtc_domain *domain, shtc_place place, const int index[3]);

/* How many cells deep a point lies in an absorbing layer along an axis: negative outside. */
double shtc_domain_layer_depth(const shtc_domain *domain, shtc_place place, int axis, int index);

/* Appends a position such as "(x, y) = (0.5, 0.25)". */
void shtc_domain_describe(const shtc_domain *domain, shtc_place place, const int index[3],
                          shtc_text *text);

/* Appends "x = 0.5, y = 0.25", to less than a tenth of a cell, so that 0 does not read as 1e-9. */
void shtc_domain_describe_near(const shtc_domain *domain, const double *at, shtc_text *text);

/* Beyond the dimension, the spacing is 1 and the coordinate 0. */
double shtc_domain_spacing(const shtc_domain *domain, int axis);
double shtc_domain_cell_volume(const shtc_domain *domain);
double shtc_domain_coordinate(const shtc_domain *domain, shtc_place place, int axis, int index);

typedef struct {
    int ranks[3]; /* along each axis; x varies fastest in the rank number */
} shtc_partition;

/* The division with the least halo in which every rank is at least `halo` cells wide. Fails with
 * SHTC_BAD_INPUT, naming rank counts that work, if there is none. */
shtc_status shtc_partition_choose(const shtc_domain *domain, int halo, int ranks,
                                  shtc_partition *partition, shtc_error *error);

/* The rank that owns a cell or a vertex. */
int shtc_partition_owner(const shtc_partition *partition, const shtc_domain *domain,
                         const int index[3]);

/* The points that a rank owns. Rank 0 has the most cells. */
shtc_box shtc_partition_box(const shtc_partition *partition, const shtc_domain *domain,
                            shtc_place place, int rank);

#endif
