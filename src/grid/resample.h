/* From cells or vertices to the points of any offset. */
#ifndef SHTC_GRID_RESAMPLE_H
#define SHTC_GRID_RESAMPLE_H

#include "grid/halo.h"
#include "grid/stencil.h"

/* Collective. Sets a component of `to` from the first of `from`, whose halo it fills. With no
 * stencil, it takes the mean of the nearest points, and otherwise that stencil's interpolation. */
void shtc_resample(const shtc_halo_part *from, const shtc_stencil *stencil, shtc_offset offset,
                   const shtc_field *to, int component);

#endif
