/* The points at which a resolved wave is smooth: those that lie at least SHTC_MARGIN cells from
 * every wall, absorbing layer, jump of a material and delta of a source. */
#ifndef SHTC_ANALYSIS_INTERIOR_H
#define SHTC_ANALYSIS_INTERIOR_H

#include "scheme/state.h"

enum { SHTC_MARGIN = 3 };

/* Collective. Sets a byte for each point of a block, at its place in a plain field of one
 * component: 1 in the interior, 0 elsewhere and on padding. Uses the state's scratch. */
void shtc_interior_mark(const shtc_state *state, int block, unsigned char *marks);

#endif
