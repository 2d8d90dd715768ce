/* A formula at points of the grid. Where it jumps at such a point, the value is the mean of the
 * sides, so that neither rounding nor the choice of < or <= decides where an edge lies. */
#ifndef SHTC_GRID_SAMPLE_H
#define SHTC_GRID_SAMPLE_H

#include "formula/formula.h"
#include "grid/domain.h"

/* As shtc_formula_evaluate. Beyond a wall the formula is mirrored, and a periodic axis wraps. */
void shtc_sample_formula(const shtc_domain *domain, const shtc_formula *formula, int count,
                         const double *const position[3], double time, double *values);

#endif
