/* The search of a whole formula: its ordinary terms, and the factor of each product of deltas. */
#include <math.h>

#include "analysis/narrow.h"
#include "grid/delta/quadrature.h"

static const double least_factor_cells = 1;

typedef struct {
    const shtc_interval *box;
    bool is_met;
} target;

static bool overlaps(void *context, const shtc_interval box[3]) {
    const target *self = context;
    for (int axis = 0; axis < 3; axis++)
        if (box[axis].low > self->box[axis].high || box[axis].high < self->box[axis].low)
            return false;
    return !self->is_met;
}

static void meet(void *context, const double at[3], double weight) {
    (void)at, (void)weight;
    ((target *)context)->is_met = true;
}

static shtc_narrow_features search_in(shtc_narrow_search search, const shtc_formula *formula) {
    search.formula = formula;
    search.graph = shtc_formula_graph(formula, &search.root);
    return shtc_narrow_find(&search);
}

/* Along the axes on which the factor does not depend, its peak is everywhere. */
static bool lies_on(const shtc_domain *domain, const shtc_formula_delta *delta, shtc_peak peak) {
    shtc_interval box[SHTC_AXES] = {
        {-INFINITY, INFINITY}, {-INFINITY, INFINITY}, {-INFINITY, INFINITY}};
    shtc_node root;
    const shtc_graph *graph = shtc_formula_graph(delta->factor, &root);
    for (shtc_node node = 0; node <= root; node++)
        if (graph->nodes[node].op == SHTC_OP_INPUT) {
            const int axis = shtc_input_axis(&graph->nodes[node]);
            box[axis] = (shtc_interval){peak.at[axis] - peak.width, peak.at[axis] + peak.width};
        }
    target aim = {box, false};
    (void)shtc_delta_integrate(domain, delta, 1, (shtc_point_sink){overlaps, meet, &aim},
                               &(shtc_error){0});
    return aim.is_met;
}

/* A delta's quadrature has several points a cell, and follows conditions however close they are. */
static shtc_narrow_features search_beside(shtc_narrow_search search,
                                          const shtc_formula_delta *delta) {
    search.least_cells = least_factor_cells;
    shtc_narrow_features found = search_in(search, delta->factor);
    if (found.in_space.height != 0 &&
        (delta->count == search.domain->dimension || shtc_formula_may_jump(delta->factor) ||
         !lies_on(search.domain, delta, found.in_space)))
        found.in_space.height = 0;
    return found;
}

shtc_narrow_features shtc_narrow_find_in(shtc_narrow_search search, const shtc_formula *formula) {
    shtc_narrow_features found = search_in(search, formula);
    const shtc_formula_delta *delta;
    for (int d = 0; (delta = shtc_formula_delta_at(formula, d)); d++) {
        const shtc_narrow_features more = search_beside(search, delta);
        found.in_space = found.in_space.height != 0 ? found.in_space : more.in_space;
        found.in_time = found.in_time.height != 0 ? found.in_time : more.in_time;
    }
    return found;
}
