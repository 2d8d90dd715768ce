/* The parts of a halo that need no other rank: mirrors at walls, and undivided periodic axes. */
#ifndef SHTC_GRID_FILL_H
#define SHTC_GRID_FILL_H

#include "grid/halo.h"
#include "grid/stencil.h"

/* Boxes here are in local indices, in which the first owned point is 0. */

typedef enum { SHTC_PACK, SHTC_UNPACK } shtc_packing;

/* Between a box of one component and a dense array. */
void shtc_fill_pack(const shtc_field *field, int component, const shtc_box *box, shtc_packing way,
                    double *dense);

/* Within a line, counted from its first point in the first component. */
typedef struct {
    ptrdiff_t to, from;
    double sign;     /* 0 for a point on a wall */
    bool is_sparing; /* of pages of zeros */
} shtc_move;

/* What is done at the ends of every line. Each sweep does it on each span, so it is planned. */
typedef struct {
    int count;
    shtc_move moves[2 * (SHTC_MAX_REACH + 1) * SHTC_MAX_HALO_COMPONENTS];
} shtc_line_ends;

void shtc_fill_plan_lines(const shtc_field *field, const shtc_halo_shape *shape,
                          shtc_line_ends *ends);

/* For the whole lines through a span: zeros the odd components on walls, and fills the halo across
 * x if that axis is undivided. */
void shtc_fill_lines(const shtc_field *field, const shtc_halo_shape *shape,
                     const shtc_line_ends *ends, const shtc_span *span);

/* Fills the halo across an axis, over the extent of `box` along the others. */
void shtc_fill_across(const shtc_field *field, const shtc_halo_shape *shape, int axis,
                      const shtc_box *box);

#endif
