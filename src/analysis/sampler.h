/* The state and duals that lie at one offset, interpolated to given sites.
 *
 * Each site has a home rank. The owners of its taps send their values there, so the sum has the
 * same terms in the same order on every partition. */
#ifndef SHTC_ANALYSIS_SAMPLER_H
#define SHTC_ANALYSIS_SAMPLER_H

#include "analysis/taps.h"
#include "scheme/state.h"

typedef struct shtc_sampler shtc_sampler;

typedef struct {
    double position[3];
    int home;
} shtc_site;

shtc_set shtc_sampler_components(const shtc_state *state, shtc_offset offset);

/* At the scheme's order. */
shtc_interpolation shtc_sampler_rule(const shtc_state *state, shtc_offset offset);

/* A rank may leave out the sites for which it is neither home nor owner of a tap. Borrows `state`
 * and `comm`, whose ranks are the grid's. NULL if memory runs out. It does not communicate. */
shtc_sampler *shtc_sampler_create(const shtc_state *state, shtc_interpolation rule, int count,
                                  const shtc_site *sites, MPI_Comm comm);
void shtc_sampler_destroy(shtc_sampler *sampler);

/* About what one takes for each site. */
int64_t shtc_sampler_bytes(const shtc_interpolation *rule, int components);

/* All ranks call it, but only those that share a site exchange anything. Writes the components and
 * then their duals for each site that is at home here, and returns the end. */
double *shtc_sampler_take(shtc_sampler *sampler, double *values);

#endif
