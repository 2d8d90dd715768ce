/* The sum of weighted points, each spread by the product of the discrete deltas along the axes, on
 * a rank's share of the grid. What a grid point receives does not depend on the partition. */
#ifndef SHTC_GRID_DELTA_CANVAS_H
#define SHTC_GRID_DELTA_CANVAS_H

#include "grid/delta/taps.h"
#include "grid/region.h"

typedef struct {
    shtc_lattice lattice;

    /* Along an axis on which all points have one coordinate, they are spread only when read. */
    double *profiles[3];
    int axes[3], drawn_axes; /* of the tiles' indices; those that are drawn come first */

    /* Memory comes in tiles, when something is first drawn there. */
    int tile_counts[3];
    double **tiles;
    int low[3], high[3]; /* by axis: nothing lies outside these indices */
    bool out_of_memory;
} shtc_canvas;

/* `common` has the coordinates that all points will share, and NaN for the others. Destroy it even
 * after a failure. */
shtc_status shtc_canvas_create(shtc_canvas *self, shtc_lattice lattice, const double common[3],
                               shtc_error *error);
void shtc_canvas_destroy(shtc_canvas *self);

void shtc_canvas_clear(const shtc_canvas *self);
void shtc_canvas_draw(shtc_canvas *self, const double at[3], double weight);

/* Line after line; padding is zero. */
void shtc_canvas_read(const shtc_canvas *self, const shtc_span *span, const shtc_piece *piece,
                      double *values);

#endif
