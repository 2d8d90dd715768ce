/* Which components can ever differ from zero. In 2D, one polarisation of Maxwell's leaves half of
 * them alone, and the sweeps leave those out. */
#ifndef SHTC_SCHEME_LIVE_H
#define SHTC_SCHEME_LIVE_H

#include "scheme/state.h"

/* All that the equations can reach from the components of `excited`. */
shtc_set shtc_live_from(const shtc_state *state, shtc_set excited);

/* Collective. The components that are not live, and yet not zero. */
shtc_set shtc_live_lacks(const shtc_state *state);

#endif
