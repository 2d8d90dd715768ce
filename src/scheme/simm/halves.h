/* What the parts of SIMM share: the two halves of the system, and the step.
 *
 * K couples only a with b, and R only each with itself. The energy is Ea(a) + Eb(b). */
#ifndef SHTC_SCHEME_SIMM_HALVES_H
#define SHTC_SCHEME_SIMM_HALVES_H

#include "scheme/scheme.h"

typedef struct {
    shtc_dynamics *dynamics;
    shtc_set set[2]; /* by half */
    bool has_walls;
    double dt;
    double shortest_decay; /* of a conductor, in a composed step */
} shtc_halves;

shtc_halves shtc_halves_of(shtc_dynamics *dynamics, const shtc_domain *domain);

/* Lists haloed fields for the duals of both halves, by half and place, in the room of the state's
 * scratch. So they hold their values only until another user of that room runs. */
void shtc_halves_declare_duals(const shtc_halves *halves, shtc_field duals[2][2], const char *name,
                               shtc_inventory *inventory);

static inline shtc_node shtc_step_of(shtc_point at, const shtc_halves *halves, double share) {
    return shtc_graph_scale(at.graph, share, shtc_sweep_scalar(at.sweep, &halves->dt));
}

/* What the increment of a set loses as its duals change by dp, where a composed step cannot follow
 * a conductor. */
shtc_values shtc_lag(shtc_point at, const shtc_halves *halves, shtc_set set, shtc_values dp);

/* kappa speed dt / h for the least spacing: about the largest frequency times dt/2. */
double shtc_courant_number(const shtc_halves *halves, double speed);

/* W x and W^-1 x, where W weighs the vertices on walls. It makes the discrete K skew. */
shtc_values shtc_weighed(shtc_point at, const shtc_halves *halves, shtc_values x);
shtc_values shtc_unweighed(shtc_point at, const shtc_halves *halves, shtc_values x);

/* A layer's memory over a step, by the midpoint rule: its mean, from its value at the start. */
shtc_node shtc_mean_memory(shtc_layer_point in, const shtc_halves *halves, shtc_values p,
                           shtc_node psi);

#endif
