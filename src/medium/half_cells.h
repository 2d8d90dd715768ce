/* Where half-cells lie, and which voxels they hold. */
#ifndef SHTC_MEDIUM_HALF_CELLS_H
#define SHTC_MEDIUM_HALF_CELLS_H

#include "medium/cut.h"

/* The half-cell of the domain of which one is an image, with the direction of that image. */
shtc_cut_box shtc_half_cell_box(const shtc_domain *domain, const int index[3]);

/* The range of each of the quantities' inputs within a box of half-cells. Voxels beyond the first
 * layer of the rank's halo count as those in it. */
void shtc_half_cells_enclose(const shtc_quantities *quantities, const shtc_box *box,
                             shtc_interval ranges[SHTC_MEDIUM_INPUTS]);

#endif
