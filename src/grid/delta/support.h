/* The support of a product of deltas: where all their arguments u are zero.
 *
 * A chart solves u = 0 for the coordinates across the support, given those along it. The product
 * then has the density 1/|det du/d(across)| in the coordinates along. Each point of the support
 * belongs to the chart in which that determinant is largest, so no chart is ever steep. */
#ifndef SHTC_GRID_DELTA_SUPPORT_H
#define SHTC_GRID_DELTA_SUPPORT_H

#include "formula/formula.h"
#include "formula/interval.h"
#include "grid/domain.h"

typedef struct {
    int across[3], along[2]; /* axes */
    shtc_node determinant;
    shtc_node beats[2], prevails; /* each of the other charts, and both */
} shtc_chart;

/* The operations that some nodes need, in order. */
typedef struct {
    shtc_node *nodes;
    int count;
} shtc_recipe;

typedef struct {
    const shtc_domain *domain;
    int across_count, along_count, chart_count;
    double spacing[3];
    double grain; /* a distance of some hundred roundings of a coordinate */

    shtc_graph graph;
    shtc_node argument[3], slope[3][3]; /* by argument and axis, for a step of one cell */
    shtc_node factor;
    shtc_chart charts[3];

    /* Functions of position that are constant between the factor's jumps and kinks. */
    shtc_node *switches;
    int switch_count;

    shtc_recipe for_slopes, for_charts, for_switches, for_factor; /* the second follows the first */
    double *values; /* by node, from the latest call */
    shtc_interval *bounds;
} shtc_support;

/* Destroy it even after a failure. SHTC_BAD_INPUT if an argument may jump, or the deltas do not
 * suit the grid's axes. */
shtc_status shtc_support_create(const shtc_domain *domain, const shtc_formula_delta *delta,
                                shtc_support *self, shtc_error *error);
void shtc_support_destroy(shtc_support *self);

/* The coordinates that all points of the support share, as its arguments show; NaN for others. */
shtc_status shtc_support_find_planes(const shtc_domain *domain, const shtc_formula_delta *delta,
                                     double common[3], shtc_error *error);

/* Renews the `values` of one of the recipes. */
void shtc_support_evaluate(const shtc_support *self, shtc_recipe recipe, const double at[3]);

/* Renews all `bounds`, for a box in space and any time. */
void shtc_support_enclose(const shtc_support *self, const shtc_interval box[3]);

/* Whether the factor is zero all over the box of the latest bounds. */
bool shtc_support_is_idle(const shtc_support *self, const shtc_interval box[3]);

#endif
