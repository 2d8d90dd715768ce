/* The flow of one half while the other stands still:
 *
 *     dq/dt = F - R p,     F = S + psi - (K + J) p_other,     dpsi/dt = sigma (g - psi),
 *
 * in which all that comes from the other half is constant, and so is the time. The work of sources
 * and layers on the other half is constant too, so this is where it is booked, beside this half's
 * own heat. */
#ifndef SHTC_SCHEME_FDTD_FLOW_H
#define SHTC_SCHEME_FDTD_FLOW_H

#include "scheme/fdtd/duals.h"
#include "scheme/scheme.h"

/* Running totals of the work that one half's flows book, within a step. */
typedef struct {
    shtc_field layers, damping[SHTC_KIND_COUNT];
} shtc_running_work;

/* The shortest decays of scheme/conductor.h, for a component in no rest and for one in a rest. */
typedef struct {
    double decay_limit; /* the splitting's; if it is infinite, the first is not used */
    double shortest[2];
} shtc_conductor_limits;

typedef struct {
    shtc_half half;

    /* One, or two in a row for a half without damping: those give the bits of two sweeps. */
    int count;
    const double *durations;

    /* With `running` the ledger gets work; without, power. */
    shtc_ledger *ledger;
    const shtc_running_work *running;
    bool is_first, is_last;
    const shtc_conductor_limits *conductor;
} shtc_flow;

shtc_sweep *shtc_flow_describe(const shtc_dynamics *dynamics, shtc_flow flow);

/* damping.c */

shtc_conductor_limits shtc_conductor_limits_of(double dt, double decay_limit);

/* Components of one half, with the duals p, under a constant force and their damping. */
typedef struct {
    shtc_set set;
    shtc_values q, p, force;
    shtc_node duration;
    const shtc_conductor_limits *conductor;
} shtc_damped_flow;

/* The change of q. `power` gets the mean rate of the damping's work. */
shtc_values shtc_damped_change(shtc_point at, const shtc_damped_flow *flow, shtc_node *power);

#endif
