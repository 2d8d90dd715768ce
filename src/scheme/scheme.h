/* What the solver asks of a scheme. */
#ifndef SHTC_SCHEME_SCHEME_H
#define SHTC_SCHEME_SCHEME_H

#include "scheme/absorber.h"
#include "scheme/gauges.h"
#include "scheme/parts.h"
#include "scheme/shocks/shocks.h"
#include "scheme/sources.h"

/* The semi-discrete system dq/dt + K p + R p = S with its layers, which a scheme advances. */
typedef struct {
    shtc_method method;
    shtc_state state;
    shtc_sources sources;
    shtc_absorber absorber;
    shtc_confinement confinement;
    shtc_bounds bounds; /* of the current state */
    shtc_speeds speeds; /* likewise */
    double held_rate;   /* sets the step of a symplectic scheme in their place; otherwise 0 */

    /* What the sweeps of a step fill, on this rank. */
    shtc_ledger ledger;
    shtc_bounds next_bounds;

    shtc_gauges gauges;
    shtc_speedometer speedometer;
    shtc_sweep *bounds_sweep;
} shtc_dynamics;

/* One attempt at a step. The scheme fills all but `dt`. */
typedef struct {
    double dt;
    double elapsed; /* dt, unless relaxation stretched it */
    double work[SHTC_ACCOUNT_COUNT];
    bool lacks_bounds; /* the next bounds are the old ones */
    shtc_step_report *report;
} shtc_attempt;

/* Collective. Merges the ledger into the attempt's work, and the next bounds, in one reduction. */
void shtc_dynamics_conclude(shtc_dynamics *dynamics, shtc_attempt *attempt);

/* Adds work to the state's totals. */
void shtc_dynamics_book(shtc_dynamics *dynamics, const double work[SHTC_ACCOUNT_COUNT]);

bool shtc_dynamics_has_work(const shtc_dynamics *dynamics);

/* Collective. Takes the next bounds anew from the state. */
void shtc_dynamics_bound(shtc_dynamics *dynamics);

/* `self` points to `size` bytes that start zeroed. All but `declare` are collective. */
typedef struct {
    size_t size;

    /* Lists the scheme's fields, the state's scratch among them, and describes its sweeps. There
     * may be no grid yet. It is called again, after `destroy`, if more components come to life. */
    shtc_status (*declare)(void *self, shtc_dynamics *dynamics, const shtc_domain *domain,
                           shtc_inventory *inventory, shtc_error *error);

    /* After the fields are allocated. `destroy` follows a failure too. Either may be NULL. */
    shtc_status (*create)(void *self, shtc_error *error);
    void (*destroy)(void *self);

    /* The state, and perhaps the materials, were written from outside. `adapt` may be NULL. */
    shtc_status (*adapt)(void *self, shtc_error *error);
    void (*refresh)(void *self);

    /* Dissipation has changed the state. NULL if that leaves the scheme nothing to do. */
    void (*follow)(void *self);

    /* For a scheme that leaves the end of a step undone until it is wanted; otherwise NULL. */
    void (*complete)(void *self, shtc_purpose purpose);

    /* The largest |lambda| dt that is stable for oscillation and for decay. */
    void (*stability)(const void *self, double *oscillation, double *decay);

    /* After SHTC_SOLUTION_FAILED the state is as before, and a smaller step may succeed. */
    shtc_status (*advance)(void *self, shtc_attempt *attempt, shtc_error *error);
} shtc_scheme;

extern const shtc_scheme shtc_htc_scheme, shtc_simm_scheme, shtc_fdtd_scheme;

/* A scheme and its dynamics. It must not move once declared. */
typedef struct {
    const shtc_scheme *scheme;
    void *self;
    shtc_dynamics dynamics;
    shtc_shocks shocks; /* if the method dissipates */
    shtc_inventory inventory;
} shtc_stepper;

/* Lays out a stepper, which is zeroed at first, and readies its sweeps; there may be no grid yet.
 * Release it after a failure too; that leaves the scheme's `destroy` to the caller. */
shtc_status shtc_stepper_declare(shtc_stepper *stepper, const shtc_problem *problem,
                                 shtc_error *error);
void shtc_stepper_release(shtc_stepper *stepper);

/* step_size.c */

/* The step that the method asks for at the dynamics' speeds. */
double shtc_stepper_step_size(const shtc_stepper *stepper);

/* A symplectic scheme drifts if its step varies, so that shrinks only as the speeds reach new
 * heights. Call this when they have been measured. */
void shtc_dynamics_hold_step(shtc_dynamics *dynamics);

/* The cells that the fastest wave crosses in a step, at the speed that sizes the steps. */
double shtc_dynamics_courant(const shtc_dynamics *dynamics, double dt);

/* Fails with SHTC_BAD_INPUT if that step is unstable. */
shtc_status shtc_stepper_check_step(const shtc_stepper *stepper, const shtc_domain *domain,
                                    shtc_fault *fault, shtc_error *error);

#endif
