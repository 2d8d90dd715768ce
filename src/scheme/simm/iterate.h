/* The sweeps of the Picard iteration for the increment d of one step, the root of
 *
 *     r(d) = d - dt (S - K p~(q, q + d)).
 *
 * A small step takes the cells' increment straight from the vertices' duals, so that only the
 * vertices have a residual. That saves a third of the sweeps. A large step cannot: it would
 * multiply the error of the iterate, and its rounding, by the Courant number.
 *
 * All but `declare` are collective. */
#ifndef SHTC_SCHEME_SIMM_ITERATE_H
#define SHTC_SCHEME_SIMM_ITERATE_H

#include "scheme/simm/linear.h"
#include "scheme/simm/predictor.h"
#include "scheme/simm/quadrature.h"

typedef struct {
    shtc_dynamics *dynamics;
    shtc_linear linear;
    shtc_predictor predictor;
    shtc_quadrature quadrature[2];
    bool eliminate_cells;      /* set for each step */
    shtc_field increment[2];   /* that of the vertices is borrowed from the predictor */
    shtc_field next_memory[2]; /* of the layers, if this iterate is accepted */
    shtc_ledger ledger;        /* likewise */
} shtc_iterate;

shtc_status shtc_iterate_declare(shtc_iterate *iterate, shtc_dynamics *dynamics, int history,
                                 shtc_inventory *inventory, shtc_error *error);

typedef enum {
    SHTC_PREDICT, /* take the predictor's guess */
    SHTC_CORRECT, /* apply the linear solver's solution */
    SHTC_KEEP
} shtc_move;

/* Energy norms over the whole grid. */
typedef struct {
    double residual;
    double state; /* only measured along with the Hessians */
} shtc_norms;

/* Moves to the next iterate and evaluates its residual, renewing the Hessians if asked. Leaves -r
 * of the vertices in the linear solver's rhs, and d - r in the increment of the cells. */
void shtc_iterate_evaluate(shtc_iterate *iterate, shtc_move move, bool renew_hessians,
                           shtc_norms *norms);

/* Completes the rhs and solves for the correction. */
shtc_status shtc_iterate_solve(shtc_iterate *iterate, double tolerance, int *iterations,
                               shtc_error *error);

/* Ends the step in flux form, q += dt (S - K p~), which keeps the involutions whatever the residual
 * is. Surveys this rank's new state if `survey` is not NULL. */
void shtc_iterate_accept(shtc_iterate *iterate, shtc_survey *survey);

#endif
