/* From Yee's offsets to the cells. */
#ifndef SHTC_GRID_CENTRE_H
#define SHTC_GRID_CENTRE_H

#include "grid/field.h"

/* Collective. Interpolates a component that lies at `offset`, and vanishes on its walls, in place
 * and with order 2 * reach. A square keeps its sign in a mirror. The field `is_yee`. */
void shtc_centre(const shtc_field *field, int component, shtc_offset offset, int reach,
                 bool is_square);

#endif
