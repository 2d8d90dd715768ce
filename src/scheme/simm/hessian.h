/* The Hessians E of the Picard iteration, and the matrices at a point that are made of them. Only
 * the distinct entries that vary in space are stored. */
#ifndef SHTC_SCHEME_SIMM_HESSIAN_H
#define SHTC_SCHEME_SIMM_HESSIAN_H

#include "scheme/simm/halves.h"

typedef struct {
    const shtc_halves *halves;
    shtc_field entries[2];                                /* by place */
    short slot[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS]; /* among those; -1 if it is uniform */
} shtc_hessians;

void shtc_hessians_declare(shtc_hessians *hessians, const shtc_halves *halves,
                           shtc_inventory *inventory);

/* Stores those at the state q, for the components of `set`. */
void shtc_hessians_save(shtc_point at, const shtc_hessians *hessians, shtc_set set, shtc_values q);

/* E x and E^-1 x, within a half. */
shtc_values shtc_stiffened(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                           shtc_values x);
shtc_values shtc_softened(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                          shtc_values x);

/* M x and (1 + M E)^-1 x, where M is what local terms add to E^-1 in the linear system:
 * Ma = dt/2 Ra,  and  Mb = dt/2 Rb + dt^2/4 J^T (Ea^-1 + Ma)^-1 J. */
shtc_values shtc_local_load(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                            shtc_values x);
shtc_values shtc_relieved(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                          shtc_values x);

/* (E^-1 + M)^-1 x */
static inline shtc_values shtc_response(shtc_point at, const shtc_hessians *hessians,
                                        shtc_half half, shtc_values x) {
    return shtc_stiffened(at, hessians, half, shtc_relieved(at, hessians, half, x));
}

#endif
