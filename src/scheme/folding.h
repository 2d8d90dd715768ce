/* How much of the materials is left once shtc_field_fold has shared their equal spans, found
 * without a grid. A span is taken to be like an earlier one unless, by intervals over its tile, the
 * materials may vary along every axis across it. */
#ifndef SHTC_SCHEME_FOLDING_H
#define SHTC_SCHEME_FOLDING_H

#include "scheme/solver.h"

/* The largest share of any rank. `materials` has a formula for each definition of the energy's
 * scope, and NULL after those; without it the share is 1. */
double shtc_folding_estimate(const shtc_problem *problem, const shtc_formula *const *materials,
                             const shtc_partition *partition);

#endif
