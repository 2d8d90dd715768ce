/* From a field to values in the order of a file. Nothing here communicates. */
#ifndef SHTC_IO_SAMPLE_H
#define SHTC_IO_SAMPLE_H

#include "grid/halo.h"
#include "io/selection.h"

/* Copies a box of a lattice's points, with the components of each side by side. The points are
 * owned, or lie in the field's halo. */
void shtc_sample(shtc_halo_part from, const shtc_lattice *lattice, const shtc_box *box,
                 double *values);

#endif
