/* What the solver asks of a scheme. */
#ifndef SHTC_SCHEME_SCHEME_H
#define SHTC_SCHEME_SCHEME_H

#include "scheme/absorber.h"
#include "scheme/ledger.h"
#include "scheme/sources.h"
#include "scheme/speed.h"

/* The semi-discrete system dq/dt + K p = S with its layers, which either scheme advances. */
typedef struct {
    shtc_method method;
    shtc_state state;
    shtc_sources sources;
    shtc_absorber absorber;
    shtc_survey survey; /* of the current state */
    shtc_speeds speeds; /* likewise */
    bool driven;        /* it has sources or layers */
} shtc_dynamics;

/* One attempt at a step. The scheme fills all but `dt`. */
typedef struct {
    double dt;
    double elapsed; /* dt, unless relaxation stretched it */
    double work[SHTC_ACCOUNT_COUNT];
    shtc_survey survey; /* of the new state, merged over ranks */
    shtc_step_report *report;
} shtc_attempt;

/* `self` points to `size` bytes that start zeroed. All but `declare` are collective. */
typedef struct {
    size_t size;

    /* Lists the scheme's fields, the state's scratch among them. There is no grid yet. */
    shtc_status (*declare)(void *self, shtc_dynamics *dynamics, shtc_inventory *inventory,
                           shtc_error *error);

    /* After the fields are allocated. `destroy` follows a failure too. Either may be NULL. */
    shtc_status (*create)(void *self, shtc_error *error);
    void (*destroy)(void *self);

    /* The state was written from outside. */
    void (*refresh)(void *self);

    /* The largest |lambda| dt that is stable for oscillation and for decay. */
    void (*stability)(const void *self, double *oscillation, double *decay);

    /* After SHTC_SOLUTION_FAILED the state is as before, and a smaller step may succeed. */
    shtc_status (*advance)(void *self, shtc_attempt *attempt, shtc_error *error);
} shtc_scheme;

extern const shtc_scheme shtc_htc_scheme, shtc_simm_scheme;

/* A scheme and its dynamics. It must not move once declared. */
typedef struct {
    const shtc_scheme *scheme;
    void *self;
    shtc_dynamics dynamics;
    shtc_inventory inventory;
} shtc_stepper;

/* Lays out a zeroed stepper without a grid. The caller frees `self`, after a failure too. */
shtc_status shtc_stepper_declare(shtc_stepper *stepper, const shtc_problem *problem,
                                 shtc_error *error);

/* The step that the method asks for at the dynamics' speeds. */
double shtc_stepper_step_size(const shtc_stepper *stepper);

/* Fails with SHTC_BAD_INPUT if that step is unstable. */
shtc_status shtc_stepper_check_step(const shtc_stepper *stepper, const shtc_domain *domain,
                                    shtc_fault *fault, shtc_error *error);

#endif
