/* The bricks around one of them. Visits go layer by layer along the last axis, and only three
 * layers are kept. */
#ifndef SHTC_MEDIUM_BRICKS_H
#define SHTC_MEDIUM_BRICKS_H

#include "medium/brick.h"

typedef struct {
    const shtc_quantities *quantities;
    shtc_mason mason;
    int dimension;
    shtc_box owned; /* the bricks that hold the rank's points */
    int slots[3];
    shtc_brick *kept;

    int corner[3]; /* the first half-cell of those near the visited one */
    shtc_brick *near[3][3][3];
} shtc_bricks;

/* Destroy it even after a failure. */
shtc_status shtc_bricks_create(shtc_bricks *bricks, const shtc_quantities *quantities,
                               shtc_error *error);
void shtc_bricks_destroy(shtc_bricks *bricks);

/* True if the bricks near one may hold several phases. They are then filled. */
bool shtc_bricks_visit(shtc_bricks *bricks, const int index[3]);

/* The brick of a half-cell, and that half-cell. It lies in those near the visited one. */
static inline const shtc_half_cell *shtc_bricks_find(const shtc_bricks *bricks, int i, int j, int k,
                                                     const shtc_brick **brick) {
    const unsigned x = (unsigned)(i - bricks->corner[0]), y = (unsigned)(j - bricks->corner[1]),
                   z = (unsigned)(k - bricks->corner[2]);
    *brick = bricks->near[z / SHTC_BRICK_SIDE][y / SHTC_BRICK_SIDE][x / SHTC_BRICK_SIDE];
    return shtc_brick_half_cell(*brick, (int)(x % SHTC_BRICK_SIDE), (int)(y % SHTC_BRICK_SIDE),
                                (int)(z % SHTC_BRICK_SIDE));
}

/* Whether a box of half-cells, within the bricks near the visited one, has only one phase. */
bool shtc_bricks_are_pure(const shtc_bricks *bricks, const shtc_box *box);

#endif
