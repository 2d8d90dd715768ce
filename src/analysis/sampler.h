/* The state and duals that lie at one offset, at given positions, interpolated at the scheme's
 * order.
 *
 * Each position has a home: the rank that owns its first tap. The owners of its other taps send
 * their values there, so the sum has the same terms in the same order on every partition. */
#ifndef SHTC_ANALYSIS_SAMPLER_H
#define SHTC_ANALYSIS_SAMPLER_H

#include "scheme/state.h"

typedef struct shtc_sampler shtc_sampler;

shtc_set shtc_sampler_components(const shtc_state *state, shtc_offset offset);
int shtc_sampler_home(const shtc_state *state, shtc_offset offset, const double position[3]);

/* `positions` holds x, y, z of each. Borrows `state` and `comm`, whose ranks are the grid's. NULL
 * if memory runs out. It does not communicate. */
shtc_sampler *shtc_sampler_create(const shtc_state *state, shtc_offset offset, int count,
                                  const double *positions, MPI_Comm comm);
void shtc_sampler_destroy(shtc_sampler *sampler);

/* All ranks call it, but only those that share a position exchange anything. Writes the
 * components and then their duals for each position that is at home here, and returns the end. */
double *shtc_sampler_take(shtc_sampler *sampler, double *values);

#endif
