/* The state and its duals at given points, interpolated at the scheme's order. */
#ifndef SHTC_ANALYSIS_PROBES_H
#define SHTC_ANALYSIS_PROBES_H

#include "scheme/state.h"

typedef struct shtc_probes shtc_probes;

/* Collective. `positions` holds x, y, z of each probe, within the closed domain. Borrows `state`.
 */
shtc_status shtc_probes_create(const shtc_state *state, int count, const double *positions,
                               shtc_probes **probes, shtc_error *error);
void shtc_probes_destroy(shtc_probes *probes);

/* Collective. For each probe, the n components of the state and then the n duals: the same bits on
 * every rank and for every partition. Valid until the next call. */
const double *shtc_probes_sample(shtc_probes *probes);

#endif
