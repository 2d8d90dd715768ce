/* The linear system of a Picard iteration, the paper's (57), reduced to the duals of half b:
 *
 *     S = W (Eb^-1 + dt/2 Rb + dt^2/4 C^T A C),     A = (Ea^-1 + dt/2 Ra)^-1,
 *
 * where C is the block of K from b to a, so that -C^T is the one from a to b. S is symmetric and
 * positive definite, unless absorbing layers stretch C. */
#ifndef SHTC_SCHEME_SIMM_SCHUR_H
#define SHTC_SCHEME_SIMM_SCHUR_H

#include "scheme/simm/hessian.h"

typedef struct {
    const shtc_halves *halves;
    shtc_hessians hessians;
    shtc_set unknowns;      /* the live components of b; a vector is one plain field of them */
    shtc_field trial[2][2]; /* by half and place: x with its halo, and dt/2 A C x */
    shtc_field in, out;     /* the arguments of the sweeps below */
    /* A vector holds confined unknowns everywhere. Outside their media S ignores them, which keeps
     * any preconditioner valid; but an assembled matrix needs 1 there, not 0, on its diagonal. */
    double idle_diagonal;
    shtc_sweep *spread, *to_a, *to_b, *precondition;
} shtc_schur;

void shtc_schur_declare(shtc_schur *schur, const shtc_halves *halves, shtc_inventory *inventory);

/* Stores all of a vector, whether its components are live or not. */
void shtc_schur_save(shtc_point at, const shtc_schur *schur, const shtc_field *vector,
                     shtc_values x);

/* The rows of K in one half, applied to the other's trial values. Layers stretch K as they do over
 * a step from zero memory. Starts a new pass. */
shtc_values shtc_schur_coupling(shtc_point at, const shtc_schur *schur, shtc_half half);

/* Collective. Makes x the trial values of b. */
void shtc_schur_spread(shtc_schur *schur, const shtc_field *x);

/* Collective. y = S x */
void shtc_schur_apply(shtc_schur *schur, const shtc_field *x, const shtc_field *y);

/* z = r over the part of S that acts at one point. */
void shtc_schur_precondition(shtc_schur *schur, const shtc_field *r, const shtc_field *z);

#endif
