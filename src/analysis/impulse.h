/* A look ahead at the sources. */
#ifndef SHTC_ANALYSIS_IMPULSE_H
#define SHTC_ANALYSIS_IMPULSE_H

#include "scheme/state.h"

/* Collective, with the same result for every partition. The most energy that the sources could give
 * in a few steps of size `dt`, some time in the next 64. Uses the state's scratch. */
double shtc_measure_coming_work(const shtc_state *state, double dt);

#endif
