/* The difference operators of grid/stencil.h as expressions. */
#ifndef SHTC_SWEEP_DIFFERENCE_H
#define SHTC_SWEEP_DIFFERENCE_H

#include "grid/stencil.h"
#include "sweep/sweep.h"

/* One row of an operator, from its terms along the axes whose bits are set. The result lives at
 * `offset`, and is zero on padding. Staggered, the `inputs` live on the other place, and on Yee's
 * grid half a cell away along each term's axis. The stencil and the operator must outlive the
 * sweep. */
shtc_node shtc_sweep_differentiate(shtc_sweep *sweep, const shtc_stencil *stencil,
                                   const shtc_operator *terms, int row, unsigned axes,
                                   const shtc_node *inputs, shtc_offset offset);

/* A value that lives at one offset, interpolated to another. */
shtc_node shtc_sweep_interpolate(shtc_sweep *sweep, const shtc_stencil *stencil, shtc_node value,
                                 shtc_offset from, shtc_offset to);

#endif
