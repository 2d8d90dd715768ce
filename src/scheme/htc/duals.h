/* The duals that HTC's stencil reads, with the fluxes if those are general.
 *
 * A sweep writes the next stage's duals just behind the ones it reads, over points that it has done
 * with and that are still in cache. When the field has slid to the end of its room, one sweep
 * writes to the state's scratch instead, and the two change places. */
#ifndef SHTC_SCHEME_HTC_DUALS_H
#define SHTC_SCHEME_HTC_DUALS_H

#include "scheme/htc/abgrall.h"
#include "scheme/inventory.h"

typedef struct {
    shtc_state *state;
    bool with_fluxes;
    unsigned odd[SHTC_MAX_FLUX_ROWS];
    shtc_field room;
    int slides;
} shtc_duals;

/* Declares the state's scratch too. */
void shtc_duals_declare(shtc_duals *duals, shtc_state *state, bool with_fluxes,
                        shtc_inventory *inventory);

/* A view of where they are now. */
shtc_field shtc_duals_view(const shtc_duals *duals);

/* Moves on to where the next ones go. An earlier view stays valid ahead of the sweep. */
void shtc_duals_slide(shtc_duals *duals);

/* For `count` points from the span's point `first`, whose values are at the start of `q`. Points
 * come in the order of a sweep. */
void shtc_duals_write(const shtc_duals *duals, const shtc_span *span, int first, int count,
                      shtc_rows q);

/* Collective. Completes the halo, once all are written. */
void shtc_duals_exchange(const shtc_duals *duals);

#endif
