/* An explicit Runge-Kutta method as a plan of row operations.
 *
 * A stage is bound by memory traffic, so the plan keeps as few registers as it can. Early stages
 * store their rates. Once fewer results remain than rates are stored, the rates are folded, in
 * place, into one partial sum per result. Order 7 then needs 5 registers for its 9 stages. */
#ifndef SHTC_SCHEME_HTC_RUNGE_KUTTA_H
#define SHTC_SCHEME_HTC_RUNGE_KUTTA_H

#include <stdbool.h>

#include "base/error.h"
#include "base/vector.h"

enum { SHTC_MAX_STAGES = 12, SHTC_MAX_REGISTERS = 8 };

/* The rows that a plan works on. Registers persist between stages; the rest are temporary. */
enum {
    SHTC_VALUE_SLOT = 0,                 /* register 0: the solution, changed by the last stage */
    SHTC_RATE_SLOT = SHTC_MAX_REGISTERS, /* a rate that is not stored */
    SHTC_STAGE_SLOT,                     /* where the next rate is to be evaluated */
    SHTC_SPARE_SLOT,                     /* and onwards */
    SHTC_SLOT_COUNT = SHTC_SPARE_SLOT + SHTC_MAX_REGISTERS
};

/* slot `out` = sum of weight * slot, each times dt if it is a rate. */
typedef struct {
    int out, count;
    struct {
        int slot;
        double weight;
        bool is_rate;
    } addends[SHTC_MAX_ADDENDS];
} shtc_rk_operation;

typedef struct {
    double node, weight; /* c and b of the tableau */
    int rate_slot;       /* the caller puts this stage's rate there */
    int operation_count;
    shtc_rk_operation operations[2 * SHTC_MAX_REGISTERS + 2];
} shtc_rk_stage;

typedef struct {
    int stage_count, register_count;
    int increment_register; /* holds the step's increment afterwards, if that was asked for */
    shtc_rk_stage stages[SHTC_MAX_STAGES];
    double oscillation_limit, decay_limit; /* the largest stable |lambda| dt */
} shtc_rk_plan;

/* For orders 2 to 8, from PETSc's tableaux. */
shtc_status shtc_rk_plan_create(int order, bool keep_increment, shtc_rk_plan *plan,
                                shtc_error *error);

void shtc_rk_stage_apply(const shtc_rk_stage *stage, double dt, int count,
                         double *const slots[SHTC_SLOT_COUNT]);

#endif
