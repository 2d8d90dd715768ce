/* How much of a rank's points the confined components fill, found without a grid. Intervals bound
 * the formulas over tiles, so no film is too thin to count. */
#ifndef SHTC_SCHEME_EXTENT_H
#define SHTC_SCHEME_EXTENT_H

#include "scheme/solver.h"

/* Shares, each the largest of any rank. */
typedef struct {
    double points;
    double lines; /* along x, that hold such a point */
} shtc_extent;

/* `materials` has a formula for each definition of the energy's scope. Without it, or with initial
 * data for a confined component, the shares are 1. */
shtc_extent shtc_extent_estimate(const shtc_state *state, const shtc_problem *problem,
                                 const shtc_formula *const *materials,
                                 const shtc_partition *partition, const shtc_layout *layout);

#endif
