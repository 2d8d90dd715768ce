/* A part of a rank's points, such as a layer or the support of a source, as rectangles of spans. */
#ifndef SHTC_GRID_REGION_H
#define SHTC_GRID_REGION_H

#include "grid/grid.h"

typedef struct {
    int first, width; /* along x; multiples of SHTC_LANES */
    int line, lines;
    ptrdiff_t offset; /* the region's points before it */
} shtc_piece;

typedef struct {
    ptrdiff_t points;
    ptrdiff_t *first_piece; /* by span, and one more */
    shtc_piece *pieces;
} shtc_region;

/* Writes a value that is not zero for each point of a span that the region must hold. */
typedef void shtc_marker(void *context, const shtc_span *span, double *marks);

/* It can fail on one rank alone. Destroy it even then. */
shtc_status shtc_region_create(const shtc_grid *grid, shtc_marker *mark, void *context,
                               shtc_region *region, shtc_error *error);
void shtc_region_destroy(shtc_region *region);

/* The least box that holds all points of another that lie within a halo's depth of the region; or
 * one of size zero. Both are in local indices. */
shtc_box shtc_region_bounds(const shtc_region *region, const shtc_grid *grid,
                            const shtc_box *within);

/* Whether it has any point in the span of that number. */
static inline bool shtc_region_meets(const shtc_region *region, ptrdiff_t span) {
    return region->first_piece[span + 1] > region->first_piece[span];
}

#define SHTC_FOR_PIECES(piece, region, grid, span)                                                 \
    for (const shtc_piece *piece =                                                                 \
             (region)->pieces + (region)->first_piece[(span) - (grid)->spans.first];               \
         piece < (region)->pieces + (region)->first_piece[(span) - (grid)->spans.first + 1];       \
         piece++)

#endif
