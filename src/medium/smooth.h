/* The materials of an energy with smoothing. Away from interfaces they are the values at their
 * points. They have the same bits on every partition. */
#ifndef SHTC_MEDIUM_SMOOTH_H
#define SHTC_MEDIUM_SMOOTH_H

#include "grid/stencil.h"
#include "medium/quantities.h"

/* Collective. Fills `materials`, a plain field for each block, apart from the coordinates. */
shtc_status shtc_smooth(const shtc_energy *energy, const shtc_stencil *stencil,
                        const shtc_material_data *data, const shtc_field *materials,
                        shtc_error *error);

#endif
