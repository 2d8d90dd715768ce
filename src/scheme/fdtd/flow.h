/* The flow of one half while the other stands still:
 *
 *     dq/dt = F - R p,     F = S + psi - (K + J) p_other,     dpsi/dt = sigma (g - psi),
 *
 * in which all that comes from the other half is constant, and so is the time. The work of sources,
 * layers and damping on the other half is constant too, so this is where it is booked. */
#ifndef SHTC_SCHEME_FDTD_FLOW_H
#define SHTC_SCHEME_FDTD_FLOW_H

#include "scheme/fdtd/duals.h"
#include "scheme/scheme.h"

/* Running totals of one half's work, within a step. */
typedef struct {
    shtc_field layers, damping;
} shtc_running_work;

typedef struct {
    shtc_half half;

    /* One, or two in a row for a half without damping: those give the bits of two sweeps. */
    int count;
    const double *durations;

    /* With `running` the ledger gets work; without, power. */
    shtc_ledger *ledger;
    const shtc_running_work *running;
    bool is_first, is_last;
} shtc_flow;

shtc_sweep *shtc_flow_describe(const shtc_dynamics *dynamics, shtc_flow flow);

/* damping.c */

/* Those of a set that have damping. */
shtc_set shtc_damped_components(const shtc_state *state, shtc_set set);

/* The change of a half's state q, with duals p, under a constant force and its damping. */
shtc_values shtc_damped_change(shtc_point at, shtc_set half, shtc_values q, shtc_values p,
                               shtc_values force, shtc_node duration);

#endif
