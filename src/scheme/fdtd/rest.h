/* The part of a half's duals that comes from its rest: I^T rest'(I q). It is computed only where
 * the materials leave a rest, such as in a nonlinear medium or at a smoothed interface. */
#ifndef SHTC_SCHEME_FDTD_REST_H
#define SHTC_SCHEME_FDTD_REST_H

#include "scheme/inventory.h"
#include "scheme/point.h"

typedef struct {
    const shtc_state *state;
    const shtc_rest *energy;
    shtc_stencil stencil; /* of I */
    shtc_set components;  /* none if the live ones all lie at the common points */
    bool is_everywhere;   /* no material enters it */

    shtc_field q;                   /* the state, with the halo of I */
    shtc_field gradient;            /* the scratch, on the common points */
    int slots[SHTC_MAX_COMPONENTS]; /* of each component in it */

    shtc_region region, reach; /* where it is present, and where that changes duals */
    const shtc_region *regions[1];
    shtc_field presence;
    shtc_sweep *gather, *spread, *mark_region, *mark_reach;
} shtc_yee_rest;

shtc_set shtc_yee_rest_components(const shtc_state *state, shtc_half half);

/* The components of the scratch that are free: from `next` on, those that are not `taken`. */
typedef struct {
    shtc_set taken;
    int next;
} shtc_yee_slots;

void shtc_yee_rest_lay_out(shtc_yee_rest *rest, const shtc_state *state, shtc_half half,
                           shtc_yee_slots *slots);

/* Widens a halo for stencils along some axes on a component at an offset. */
void shtc_yee_halo_widen(shtc_halo_shape *shape, const shtc_state *state, int component,
                         shtc_offset offset, unsigned axes);

/* Unless the rest is everywhere, `duals` holds own'(q) when it runs. Gives `q` a twin. */
void shtc_yee_rest_declare(shtc_yee_rest *rest, shtc_field *q, const shtc_field *duals,
                           shtc_inventory *inventory);

/* Collective. Finds the regions from the materials, using the scratch, and narrows its halos to
 * them. */
shtc_status shtc_yee_rest_locate(shtc_yee_rest *rest, shtc_error *error);
void shtc_yee_rest_destroy(shtc_yee_rest *rest);

/* Starts a pass over the rest's points. Gives expressions of I q there, which are zero elsewhere.
 */
void shtc_yee_rest_express(shtc_point at, const shtc_yee_rest *rest, int count,
                           const shtc_node *expressions, shtc_node *results);

/* `run` is collective. If the scratch has been used since the last one, `clear` comes first. */
void shtc_yee_rest_clear(const shtc_yee_rest *rest);
void shtc_yee_rest_run(const shtc_yee_rest *rest);

#endif
