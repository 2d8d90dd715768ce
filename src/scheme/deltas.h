/* The part of a source's term that lies on the supports of deltas, as values at grid points. */
#ifndef SHTC_SCHEME_DELTAS_H
#define SHTC_SCHEME_DELTAS_H

#include "scheme/state.h"

/* A sum of pieces deltas(x) * shape(x) * signal(t) * rest(x, t). */
typedef struct shtc_deltas shtc_deltas;

/* Adds a piece to `*deltas`, which starts as NULL. It takes the factors, even if it fails; `signal`
 * and `rest` may be NULL. The delta is borrowed. */
shtc_status shtc_deltas_add(shtc_deltas **deltas, const shtc_formula_delta *delta,
                            shtc_formula_term factors, shtc_error *error);
void shtc_deltas_destroy(shtc_deltas *self);

/* Whether any piece has a signal or a rest. */
bool shtc_deltas_vary(const shtc_deltas *self);

/* Creates the region that the pieces reach on this rank, and allocates `rows`, which lie on it.
 * Their first takes the sum; or if that varies, NaN at each point that it reaches. It can fail on
 * one rank alone. */
shtc_status shtc_deltas_place(shtc_deltas *self, const shtc_state *state, int component,
                              shtc_region *region, shtc_field *rows, shtc_error *error);

/* Writes a sum that varies into one of those rows. Allocates nothing. */
void shtc_deltas_evaluate(shtc_deltas *self, double time, const shtc_field *rows, int row);

#endif
