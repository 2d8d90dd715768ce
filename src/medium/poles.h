/* Where a pole's strength is not averaged. The mean permittivity suits a field along an interface.
 * Across one it passes through zero between a metal and its surroundings, and the cut cells then
 * resonate and absorb on any grid. So a component that crosses keeps the value at its point. */
#ifndef SHTC_MEDIUM_POLES_H
#define SHTC_MEDIUM_POLES_H

#include "medium/means.h"

/* Adds to `axes`, by row of materials, a bit for the axis of each component that the row joins to
 * a medium's pole. */
shtc_status shtc_pole_axes(const shtc_system *system, const shtc_block *block, unsigned *axes,
                           shtc_error *error);

/* Whether those axes cross the interface of a quantity, at the latest point of the means. */
bool shtc_pole_is_crossed(shtc_means *means, const int node[3], int quantity, unsigned axes);

#endif
