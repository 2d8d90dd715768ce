/* Weighted points, spread over a rank's share of the grid by a discrete delta along each axis.
 *
 * On Yee's offsets that is Lagrange interpolation on `order` points, transposed. The paper's grids
 * also carry the shortest waves, which must not be driven: their delta is the mean of two such, on
 * the even points and on the odd. It has as many vanishing moments at the shortest wave as at the
 * longest (Petersson, O'Reilly, Sjogreen and Bydlon, 2016). Nothing here communicates. */
#ifndef SHTC_GRID_DELTA_CANVAS_H
#define SHTC_GRID_DELTA_CANVAS_H

#include "formula/interval.h"
#include "grid/region.h"
#include "grid/stencil.h"

typedef struct {
    const shtc_grid *grid;
    shtc_place place; /* of the storage */
    shtc_offset offset;
    unsigned odd; /* bit k is set if an image across a wall normal to axis k changes sign */
    int order, stride;

    /* Memory comes in tiles, when something is first drawn there. */
    int tile_counts[3];
    double **tiles;
    bool out_of_memory;
} shtc_canvas;

/* The caller sets the first four members, and zeroes the others. Destroy it even after a failure.
 */
shtc_status shtc_canvas_create(shtc_canvas *canvas, const shtc_stencil *stencil, shtc_error *error);
void shtc_canvas_destroy(shtc_canvas *canvas);
void shtc_canvas_clear(const shtc_canvas *canvas);

/* Whether a point in the box could leave anything on this rank. */
bool shtc_canvas_feels(const shtc_canvas *canvas, const shtc_interval box[3]);

/* What a grid point receives does not depend on the partition. */
void shtc_canvas_draw(shtc_canvas *canvas, const double at[3], double weight);

/* Line after line; padding is zero. */
void shtc_canvas_read(const shtc_canvas *canvas, const shtc_span *span, const shtc_piece *piece,
                      double *values);

#endif
