/* The values and bounds of a support's graph. */
#include <math.h>

#include "formula/evaluate.h"
#include "grid/delta/support.h"

/* One point at a time, as Newton's method and bisection ask for them. */
void shtc_support_evaluate(const shtc_support *self, shtc_recipe recipe, const double at[3]) {
    for (const shtc_node *node = recipe.nodes; node < recipe.nodes + recipe.count; node++)
        self->values[*node] = shtc_entry_evaluate(&self->graph.nodes[*node], &at, self->values);
}

void shtc_support_enclose(const shtc_support *self, const shtc_interval box[3]) {
    const shtc_interval always[SHTC_AXES] = {box[0], box[1], box[2], {-INFINITY, INFINITY}};
    (void)shtc_interval_enclose(&self->graph, self->graph.count - 1, always, self->bounds);
}

/* What is undefined has bounds of zero too, and must not pass unnoticed. Any time will do, so t
 * takes the value of x. */
bool shtc_support_is_idle(const shtc_support *self, const shtc_interval box[3]) {
    if (self->bounds[self->factor].low != 0 || self->bounds[self->factor].high != 0)
        return false;
    double middle[3];
    for (int axis = 0; axis < 3; axis++)
        middle[axis] = (box[axis].low + box[axis].high) / 2;
    shtc_support_evaluate(self, self->for_factor, middle);
    return self->values[self->factor] == 0;
}

shtc_status shtc_support_find_planes(const shtc_domain *domain, const shtc_formula_delta *delta,
                                     double common[3], shtc_error *error) {
    shtc_support self;
    const shtc_status status = shtc_support_create(domain, delta, &self, error);
    common[0] = common[1] = common[2] = NAN;
    if (status == SHTC_OK)
        shtc_support_evaluate(&self, self.for_slopes, (const double[3]){0});
    for (int i = 0; status == SHTC_OK && i < delta->count; i++)
        for (int axis = 0; axis < 3; axis++) {
            const shtc_node *slope = self.slope[i];
            if (!self.graph.nodes[slope[axis]].depends && slope[(axis + 1) % 3] == SHTC_ZERO &&
                slope[(axis + 2) % 3] == SHTC_ZERO && slope[axis] != SHTC_ZERO)
                common[axis] = -self.values[self.argument[i]] *
                               (self.spacing[axis] / self.values[slope[axis]]);
        }
    shtc_support_destroy(&self);
    return status;
}
