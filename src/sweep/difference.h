/* The difference operators of grid/stencil.h as expressions. */
#ifndef SHTC_SWEEP_DIFFERENCE_H
#define SHTC_SWEEP_DIFFERENCE_H

#include "grid/stencil.h"
#include "sweep/sweep.h"

/* One row of an operator, from its terms along the axes whose bits are set. The result lives on
 * `place`, and is zero on padding; staggered, the `inputs` live on the other. The stencil and the
 * operator must outlive the sweep. */
shtc_node shtc_sweep_differentiate(shtc_sweep *sweep, const shtc_stencil *stencil,
                                   const shtc_operator *terms, int row, unsigned axes,
                                   const shtc_node *inputs, shtc_place place);

#endif
