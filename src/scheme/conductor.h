/* A good conductor without a short step. Where its field would decay faster than a scheme can
 * follow, that field's rate is divided by an inertia m > 1:
 *
 *     m dq/dt = F - R p.
 *
 * It then decays in the shortest time T that the scheme does follow, towards the same balance
 * R p = F. That changes the current at the frequency w by a share of at most w T, and not at all
 * once the step resolves the decay. The work of (m - 1) dq/dt does not accumulate, and counts as
 * heat. */
#ifndef SHTC_SCHEME_CONDUCTOR_H
#define SHTC_SCHEME_CONDUCTOR_H

#include "scheme/point.h"

/* T, for a scheme that is stable up to a rate of decay_limit/dt. */
static inline double shtc_shortest_decay(double dt, double decay_limit) {
    return 3 * dt / decay_limit;
}

static inline shtc_set shtc_conducting(const shtc_state *state) {
    return state->system->conducting & state->live;
}

/* m at the state q, for the conducting components of a set. */
shtc_values shtc_conductor_inertia(shtc_point at, shtc_values q, shtc_set set,
                                   const double *shortest_decay);

/* The same as more damping r for an implicit scheme: (m - 1) dq = r dp. */
shtc_values shtc_conductor_lag(shtc_point at, shtc_values q, shtc_set set,
                               const double *shortest_decay);

#endif
