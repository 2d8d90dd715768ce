/* An explicit Runge-Kutta method as a plan of sums over registers.
 *
 * A stage is bound by memory traffic, so the plan keeps as few registers as it can. Early stages
 * store their rates. Once fewer results remain than rates are stored, the rates are folded, in
 * place, into one partial sum per result. Order 7 then needs 5 registers for its 9 stages. */
#ifndef SHTC_SCHEME_HTC_RUNGE_KUTTA_H
#define SHTC_SCHEME_HTC_RUNGE_KUTTA_H

#include "sweep/sweep.h"

enum { SHTC_MAX_STAGES = 12, SHTC_MAX_RK_REGISTERS = 6 };

/* rate * dt * (this stage's rate) + the sum of of[r] * (register r). Register 0 is the solution,
 * which the last stage changes. */
typedef struct {
    double rate, of[SHTC_MAX_RK_REGISTERS];
} shtc_rk_sum;

/* All registers are read before any is overwritten. */
typedef struct {
    double node, weight; /* c and b of the tableau */
    shtc_rk_sum next;    /* where the next rate is to be evaluated */
    bool writes[SHTC_MAX_RK_REGISTERS];
    shtc_rk_sum written[SHTC_MAX_RK_REGISTERS];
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

/* One stage for one component of the registers, each a field. Stores its sums, and returns the
 * value at which the next rate is to be taken. */
shtc_node shtc_rk_advance(shtc_sweep *sweep, const shtc_rk_stage *stage, shtc_node dt,
                          const shtc_field *const *registers, int component, shtc_node rate);

#endif
