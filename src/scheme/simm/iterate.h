/* The Picard iteration for the increment d of one step of the paper's (53), the root of
 *
 *     r(d) = d - dt (S - (K + R) p~(q, q + d)).
 *
 * With the Hessians E and the matrices of schur.h, an iteration is, as in (55) and (57),
 *
 *     S dp = W (-r_b - dt/2 C^T A r_a),
 *     d_b += Eb^-1 dp,     d_a += Ea^-1 A (-r_a - dt/2 C dp).
 *
 * A small step takes d_a straight from the duals of b, so that only b has a residual. A large step
 * cannot: it would multiply the error of the iterate, and its rounding, by the Courant number. Nor
 * can one where a is damped.
 *
 * All but `declare` are collective. */
#ifndef SHTC_SCHEME_SIMM_ITERATE_H
#define SHTC_SCHEME_SIMM_ITERATE_H

#include "scheme/simm/linear.h"
#include "scheme/simm/predictor.h"
#include "scheme/simm/quadrature.h"

typedef enum { SHTC_PREDICT, SHTC_CORRECT } shtc_move;

/* Squares of energy norms. */
typedef struct {
    double residual;
    double state; /* only measured along with the Hessians */
} shtc_norms;

typedef struct {
    shtc_halves halves;
    shtc_linear linear;
    shtc_predictor predictor; /* whose vacancy is d_b */
    shtc_quadrature quadrature[2];
    bool eliminates_a;         /* set for each step */
    int renewals;              /* of the Hessians: 1 or 0 */
    shtc_field increment_a[2]; /* by place */
    shtc_field averages[2][2]; /* p~ by half and place, until the linear system is applied */
    shtc_field next_memory[2]; /* of the layers, if this iterate is accepted */
    shtc_norms norms;

    shtc_sweep *move_a[2], *move_b[2]; /* by move */
    shtc_sweep *flux_a, *residual_a, *residual_b, *load_a, *load_b, *accept, *linear_hessians;
} shtc_iterate;

shtc_status shtc_iterate_declare(shtc_iterate *iterate, shtc_dynamics *dynamics,
                                 const shtc_domain *domain, int history, shtc_inventory *inventory,
                                 shtc_error *error);

shtc_values shtc_iterate_increment(shtc_point at, const shtc_iterate *iterate);

/* The state or the materials were written from outside. */
void shtc_iterate_refresh(shtc_iterate *iterate);

/* Moves to the next iterate, and leaves its norms over the whole grid. */
void shtc_iterate_evaluate(shtc_iterate *iterate, shtc_move move, bool renew_hessians);

/* Solves for the correction. */
shtc_status shtc_iterate_solve(shtc_iterate *iterate, double tolerance, int *iterations,
                               shtc_error *error);

/* Ends the step in flux form, q += dt (S - (K + R) p~), which keeps the involutions whatever the
 * residual is. Adds to the dynamics' ledger, and takes its next bounds. */
void shtc_iterate_accept(shtc_iterate *iterate);

#endif
