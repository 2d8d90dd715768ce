/* Relaxation: stretching a step's increment d by the factor gamma, close to 1, for
 * which E(q^n + gamma d) is what the energy balance demands. */
#ifndef SHTC_SCHEME_RELAXATION_H
#define SHTC_SCHEME_RELAXATION_H

#include "scheme/scheme.h"

typedef struct {
    const shtc_state *state;
    shtc_sweep *slope_sweep, *stretch_sweep;
    shtc_sum slope;
    double change; /* of gamma */
} shtc_relaxation;

/* `increment` is a pair of fields, as in parts.h. */
void shtc_relaxation_describe(shtc_relaxation *relaxation, const shtc_state *state,
                              const shtc_field *increment);

/* Collective. The state is q^n + d on entry. Updates it, and the attempt's work and elapsed time.
 * Returns whether the state changed. */
bool shtc_relax_step(shtc_relaxation *relaxation, shtc_attempt *attempt);

#endif
