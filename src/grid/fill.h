/* The parts of a halo that need no other rank: mirrors at walls, and undivided periodic axes. */
#ifndef SHTC_GRID_FILL_H
#define SHTC_GRID_FILL_H

#include "grid/halo.h"

/* Boxes here are in local indices, in which the first owned point is 0. */

typedef enum { SHTC_PACK, SHTC_UNPACK } shtc_packing;

/* Between a box of one component and a dense array. */
void shtc_fill_pack(const shtc_field *field, int component, const shtc_box *box, shtc_packing way,
                    double *dense);

/* For the whole lines through a span: zeros the odd components on walls, and fills the halo across
 * x if that axis is undivided. */
void shtc_fill_lines(const shtc_field *field, const shtc_halo_shape *shape, const shtc_span *span);

/* Fills the halo across an axis, over the extent of `box` along the others. */
void shtc_fill_across(const shtc_field *field, const shtc_halo_shape *shape, int axis,
                      const shtc_box *box);

#endif
