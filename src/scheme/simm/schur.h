/* The linear system of a Picard iteration, reduced to the duals on the vertices:
 *
 *     S = W (Ev^-1 + dt^2/4 C^T Ec C),
 *
 * where C is the vertex-to-cell block of K, Ec and Ev are Hessians, and W weighs vertices on walls.
 * S is symmetric positive definite, unless absorbing layers stretch C. Applying it overwrites the
 * state's scratch. */
#ifndef SHTC_SCHEME_SIMM_SCHUR_H
#define SHTC_SCHEME_SIMM_SCHUR_H

#include "scheme/scheme.h"

typedef struct {
    const shtc_dynamics *dynamics;
    double dt;
    shtc_field hessian[2]; /* by place */
} shtc_schur;

/* The Hessian's rows for a coupling to fetch; none if it has fewer than a coupling would. */
shtc_rows shtc_schur_wanted(const shtc_schur *schur, shtc_place place, const shtc_span *span);

/* The coupling on `place`, where p is the other place's scratch, with its halo
 * filled. Layers stretch K as they do over a step from zero memory. */
void shtc_schur_couple(const shtc_schur *schur, shtc_place place, shtc_coupling terms,
                       const shtc_span *span, shtc_rows out);

/* Collective. Puts x into the vertices' scratch and fills its halo. */
void shtc_schur_spread(const shtc_schur *schur, const shtc_field *x);

/* Collective. y = W (y + scale * K t), where t is the cells' scratch, whose halo this finishes.
 * With an `x`, y is first set to Ev^-1 x. */
void shtc_schur_gather(const shtc_schur *schur, double scale, const shtc_field *x,
                       const shtc_field *y);

/* Collective. y = S x */
void shtc_schur_apply(const shtc_schur *schur, const shtc_field *x, const shtc_field *y);

/* z = Ev W^-1 r, the inverse of S for a vanishing step. */
void shtc_schur_precondition(const shtc_schur *schur, const shtc_field *r, const shtc_field *z);

/* Multiply and divide rows on the vertices by W, in place. */
void shtc_schur_weigh(const shtc_span *span, int components, shtc_rows rows);
void shtc_schur_unweigh(const shtc_span *span, int components, shtc_rows rows);

#endif
