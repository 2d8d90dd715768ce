/* Filling halos: from neighbours, across periodic ends, and by mirroring at walls. */
#ifndef SHTC_GRID_HALO_H
#define SHTC_GRID_HALO_H

#include "grid/field.h"

/* Components of a field with a halo. */
typedef struct {
    const shtc_field *field;
    int first, count;
    /* One per component, or NULL if all are even. Bit k: it changes sign across a wall normal to
     * axis k, and is set to zero on that wall's vertices. */
    const unsigned *odd;
} shtc_halo_part;

/* Collective. Fills edges and corners too, with one message per side for all components. */
void shtc_halo_exchange(const shtc_halo_part *part);

/* The same in two parts, for a sweep that writes the field span by span. `begin` follows each span,
 * and fills what it can of the halo along x while the span is in cache. `finish` is collective. */
void shtc_halo_begin(const shtc_halo_part *part, const shtc_span *span);
void shtc_halo_finish(const shtc_halo_part *part);

/* Collective. Sets one component of `to` to the mean of the 2^d nearest values of component
 * `from_component` of `from`, a field with a halo on the other place. */
void shtc_halo_average(const shtc_field *from, int from_component, const shtc_field *to,
                       int to_component);

#endif
