/* Keeps absorbing layers stable for systems with cleaning fields.
 *
 * A staggered derivative interpolates along the other axes, so once stretched, the derivatives no
 * longer commute. Where one equation has both a curl and a gradient, their waves then feed each
 * other, and those two cells long along the layer grow. Damping just these in the scalar fields
 * stops that: along each axis of a layer, q -= (1 - exp(-sigma dt)) sin^8(k h/2) q. */
#ifndef SHTC_SCHEME_SIMM_LAYER_FILTER_H
#define SHTC_SCHEME_SIMM_LAYER_FILTER_H

#include "scheme/scheme.h"

typedef struct {
    shtc_dynamics *dynamics;
    shtc_set components; /* that it acts on; it needs two of the scratch on their place */
    double dt;
    shtc_sweep *high_pass[3][2][2]; /* by axis, place, and the component that is read */
    shtc_sweep *damping[3][SHTC_MAX_COMPONENTS];
} shtc_layer_filter;

void shtc_layer_filter_declare(shtc_layer_filter *filter, shtc_dynamics *dynamics);

/* Collective. After a step: adds to its work, and takes the next bounds anew. */
void shtc_layer_filter_apply(shtc_layer_filter *filter, shtc_attempt *attempt);

#endif
