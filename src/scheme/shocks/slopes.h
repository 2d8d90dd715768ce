/* Sensing a wave system. Each component has its own strength, at its own points. */
#ifndef SHTC_SCHEME_SHOCKS_SLOPES_H
#define SHTC_SCHEME_SHOCKS_SLOPES_H

#include "scheme/shocks/shocks.h"

/* A bit for each axis along which a component's dual is differentiated. */
unsigned shtc_differentiated_axes(const shtc_state *state, int c);

/* The local root squared times K p: the dual's rate, which is continuous across an interface. But
 * for Yee's grid, the duals are in the second field. */
shtc_values shtc_slopes_of(shtc_point at, const shtc_shocks *shocks);

/* Stores those in the first field, and takes the maxima. */
shtc_sweep *shtc_slopes_describe_measure(shtc_point at, shtc_shocks *shocks);

/* Stores strength * h in the second field. */
shtc_sweep *shtc_slopes_describe_sense(shtc_point at, shtc_shocks *shocks);

#endif
