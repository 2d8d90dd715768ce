/* Sheets of one point in a material on the grid, for materials that have no formula to search. */
#ifndef SHTC_ANALYSIS_SHEET_H
#define SHTC_ANALYSIS_SHEET_H

#include "scheme/state.h"

/* Collective. Finds the first point at which a block's material is more than twice, or less than
 * half, what it is on both sides along some axis, and is so at all the neighbours across that axis
 * too. Uses the state's scratch. */
bool shtc_sheet_find(const shtc_state *state, int block, int material, int index[3]);

#endif
