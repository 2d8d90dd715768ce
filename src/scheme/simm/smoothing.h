/* Keeps absorbing layers stable for systems with cleaning fields.
 *
 * A staggered derivative interpolates along the other axes, so once stretched, the derivatives no
 * longer commute. Where one equation has both a curl and a gradient, their waves then feed each
 * other, and those two cells long along the layer grow. Damping just these in the scalar fields
 * stops that: along each axis of a layer, q -= (1 - exp(-sigma dt)) sin^8(k h/2) q. */
#ifndef SHTC_SCHEME_SIMM_SMOOTHING_H
#define SHTC_SCHEME_SIMM_SMOOTHING_H

#include "scheme/scheme.h"

/* Collective, after a step; does nothing for other systems. The energy that it takes counts as the
 * layers' work. */
void shtc_smooth_layers(const shtc_dynamics *dynamics, shtc_attempt *attempt);

#endif
