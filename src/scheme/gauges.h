/* The sweeps behind shtc_state_energy and shtc_state_involution. */
#ifndef SHTC_SCHEME_GAUGES_H
#define SHTC_SCHEME_GAUGES_H

#include "scheme/point.h"

typedef struct shtc_gauges {
    shtc_sweep *energy_sweep, *involution_sweeps[SHTC_MAX_FIELDS];
    shtc_box outside_layers[2]; /* by place: where no stencil reaches into one */
    shtc_sum energy;
    double largest[2];
} shtc_gauges;

void shtc_gauges_describe(shtc_gauges *gauges, const shtc_state *state, const shtc_domain *domain);

#endif
