/* A product of deltas as a sum of weighted points on its support, inside the domain. The factor is
 * not in the weights; it only says where the support is cut. Nothing here communicates. */
#ifndef SHTC_GRID_DELTA_QUADRATURE_H
#define SHTC_GRID_DELTA_QUADRATURE_H

#include "formula/formula.h"
#include "formula/interval.h"
#include "grid/domain.h"

typedef struct {
    bool (*wants)(void *context, const shtc_interval box[3]); /* any points in that box */
    void (*take)(void *context, const double at[3], double weight);
    void *context;
} shtc_point_sink;

/* With so many Gauss points a cell along the support. Which boxes the sink wants changes neither
 * the points in them nor their order. */
shtc_status shtc_delta_integrate(const shtc_domain *domain, const shtc_formula_delta *delta,
                                 int points, shtc_point_sink sink, shtc_error *error);

/* Fails with SHTC_BAD_INPUT unless the support is smooth and meets the domain. Its cost hardly
 * depends on the number of cells. `acts` is false if the factor is zero all over the support. */
shtc_status shtc_delta_check(const shtc_domain *domain, const shtc_formula_delta *delta, bool *acts,
                             shtc_error *error);

#endif
