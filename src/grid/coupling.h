/* A system's operator K on the staggered grid, for all the components of one place at once. */
#ifndef SHTC_GRID_COUPLING_H
#define SHTC_GRID_COUPLING_H

#include "grid/stencil.h"

/* scale * K p + factor * addend. The addend may be left out, or be the rows of the result. */
typedef struct {
    double scale, factor;
    shtc_rows addend;
    shtc_rows wanted_soon; /* if given, fetched while the stencil computes */
} shtc_coupling;

/* Over a span, and zero on its padding if the addend is. `duals` are those of the other place, with
 * their halo filled. */
void shtc_coupling_apply(const shtc_stencil *stencil, const shtc_system *system,
                         const shtc_field *duals, shtc_coupling terms, const shtc_span *span,
                         shtc_rows out);

#endif
