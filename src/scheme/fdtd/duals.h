/* The state and its duals on Yee's offsets. With I the interpolation to a half's common points,
 *
 *     E = sum own(q) + sum rest(I q),     p = own'(q) + I^T rest'(I q).
 *
 * A dual that is a constant times its component is read from the state. The others are stored in
 * the state's scratch, each at its component's index. */
#ifndef SHTC_SCHEME_FDTD_DUALS_H
#define SHTC_SCHEME_FDTD_DUALS_H

#include "scheme/duality.h"
#include "scheme/fdtd/bulk.h"
#include "scheme/parts.h"

typedef struct {
    shtc_set components, stored; /* live ones */
    shtc_field q, duals;         /* the state and the scratch, with the halos of this half */
    shtc_yee_rest rest;
    shtc_sweep *publish;
} shtc_yee_half;

typedef struct shtc_yee {
    const shtc_state *state;
    shtc_yee_half halves[2];
    shtc_bulk bulk;
    bool is_located;
    shtc_sweep *own_densities[SHTC_OFFSET_COUNT], *rest_densities[2]; /* NULL for none */
} shtc_yee;

/* Lists the state's scratch too. */
void shtc_yee_declare(shtc_yee *yee, shtc_state *state, bool may_derive, shtc_inventory *inventory);

/* Collective. Finds the regions of the rests and of the bulk, unless that is done. Destroy them
 * even after a failure. */
shtc_status shtc_yee_locate(shtc_yee *yee, shtc_error *error);
void shtc_yee_destroy(shtc_yee *yee);

shtc_values shtc_yee_duals(shtc_point at, shtc_set set);

/* Stores a half's new state, but for what is confined, and its duals, but for the `unstored`. After
 * that sweep, shtc_yee_rest_run completes those. */
void shtc_yee_save(shtc_point at, const shtc_yee_half *half, shtc_values q, shtc_set unstored);

/* Collective. Renews halos and duals after the state has changed; or else only the duals, after the
 * scratch has been used. */
void shtc_yee_publish(const shtc_yee *yee);
void shtc_yee_renew(const shtc_yee *yee);

/* The components whose duals depend on other points. */
static inline shtc_set shtc_yee_joined(const shtc_yee *yee) {
    return yee ? yee->halves[0].rest.components | yee->halves[1].rest.components : 0;
}

#endif
