/* The state and its duals at given points, interpolated at the scheme's order.
 *
 * Samples wait in a batch on the ranks that took them, and then travel to rank 0 along a binomial
 * tree. All ranks make the same calls, but none of them, once created, is a collective of MPI. */
#ifndef SHTC_ANALYSIS_PROBES_H
#define SHTC_ANALYSIS_PROBES_H

#include "scheme/state.h"

typedef struct shtc_probes shtc_probes;

/* Collective. `positions` holds x, y, z of each probe, within the closed domain. Borrows `state`.
 */
shtc_status shtc_probes_create(const shtc_state *state, int count, const double *positions,
                               shtc_probes **probes, shtc_error *error);
void shtc_probes_destroy(shtc_probes *probes);

/* Adds the present state to the batch. Returns true if that is now full, and must be delivered. */
bool shtc_probes_sample(shtc_probes *probes);

/* A row is the time, and for each probe the n components of the state and then the n duals: the
 * same bits for every partition. */
typedef void shtc_probe_receiver(int64_t step, const double *row, void *context);

/* Empties the batch. Rank 0 receives its rows, in order. */
void shtc_probes_deliver(shtc_probes *probes, shtc_probe_receiver *receive, void *context);

#endif
