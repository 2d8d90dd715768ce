/* Dissipation at shocks: a step of its own, which follows the scheme's.
 *
 * It is explicit, and made of passes. Each senses the state, and then applies a viscosity for as
 * long as that is stable. So a long step takes several passes, and short ones share one. On Yee's
 * grid, whose steps are cheap, a pass can be a pair of stages, which is stable for far longer. */
#ifndef SHTC_SCHEME_SHOCKS_SHOCKS_H
#define SHTC_SCHEME_SHOCKS_SHOCKS_H

#include "scheme/bounds.h"
#include "scheme/shocks/sensor.h"
#include "scheme/shocks/shield.h"

typedef struct {
    const shtc_state *state;
    const shtc_method *method;
    shtc_sensor sensor;
    shtc_shield shield;
    shtc_field first[2], second[2], third; /* the first two by block; free between passes */

    /* In their order. NULL for none. */
    shtc_sweep *publish, *measure, *sense, *weigh, *update;
    shtc_sweep *weigh_anew; /* for a second stage */

    /* Maxima over the grid. A fluid has only the first of each, and |u| + c for a stiffness. */
    struct {
        double slope[SHTC_MAX_FIELDS], stiffness[SHTC_MAX_FIELDS];
        double softness[SHTC_MAX_FIELDS]; /* the inverse stiffness */
    } measured;
    struct {
        double at_fronts, viscosity; /* the first is a strength; for a fluid the second is over h */
    } sensed;
    shtc_set moved;   /* the live components with a derivative in their rate */
    shtc_set varying; /* fields whose stiffness depends on the state */

    /* The heat is the energy before the passes, less that after. But leapfrog's balance is rough
     * and its steps are cheap, so there the passes sum an estimate. */
    bool estimates;
    shtc_sum estimate;

    double spacing[3];
    double decay_per_viscosity; /* of the shortest wave */
    double duration;            /* of this stage */
    double owed, interval;      /* the time since the last pass, and how long the next can wait */
} shtc_shocks;

void shtc_shocks_declare(shtc_shocks *shocks, const shtc_state *state, const shtc_method *method,
                         const shtc_domain *domain, shtc_inventory *inventory);

/* Collective. Follows a step of `dt`, in which waves cross `courant` cells, and returns whether it
 * has changed the state. It then adds the energy that it took to `heat`. `bounds` are those of any
 * state of the run. */
bool shtc_shocks_dissipate(shtc_shocks *shocks, const shtc_bounds *bounds, double dt,
                           double courant, double *heat);

/* waves.c and fluid.c: the fields and sweeps for the two kinds of system. */
void shtc_shocks_describe_waves(shtc_shocks *shocks, shtc_inventory *inventory);
void shtc_shocks_describe_fluid(shtc_shocks *shocks, shtc_inventory *inventory);

#endif
