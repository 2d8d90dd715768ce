/* For each chart, a tree of panels is followed down to the cells, and further where the support
 * needs it. Each panel inherits the boxes that may hold the support, and narrows them. */
#include "grid/delta/quadrature.h"

#include <math.h>
#include <stdlib.h>

#include "grid/delta/panel.h"

enum { MOST_BRACKETS = 1 << 14, MOST_PANELS_A_CELL = 1 << 13, MOST_REFINEMENTS = 8 };

static const double SMALLEST = 0x1p-20; /* of a panel, in cells */
static const double TOLERANCE = 1e-7;   /* of a panel's share, before it is refined */

typedef struct {
    shtc_support support;
    const shtc_chart *chart;
    shtc_point_sink sink;
    shtc_gauss_rule rule, trial_rules[2];
    int panels_in_cell;
    bool acts; /* without a sink, the walk only looks for flaws once it has set this */
    shtc_error *error;
} walk;

typedef struct {
    double corner[3], size; /* in cells; the domain may end before the panel does */
    int refinements;
    shtc_panel panel;
    bool is_unclear; /* Newton's method might fail in one of the boxes */
    int unclear;     /* which one */
} branch;

static shtc_status refuse_near(const walk *self, const shtc_interval box[3], const char *cause) {
    const shtc_domain *domain = self->support.domain;
    shtc_text place = {0};
    shtc_domain_describe_near(domain,
                              (const double[]){(box[0].low + box[0].high) / 2,
                                               (box[1].low + box[1].high) / 2,
                                               (box[2].low + box[2].high) / 2},
                              &place);
    shtc_error_set(self->error, SHTC_BAD_INPUT, "near %s, %s", shtc_text_string(&place), cause);
    shtc_text_free(&place);
    return SHTC_BAD_INPUT;
}

static shtc_status refuse_singular(const walk *self, const shtc_interval box[3]) {
    return refuse_near(self, box,
                       self->support.across_count == 1
                           ? "the gradient of delta()'s argument vanishes, jumps or is not finite; "
                             "use an argument that passes smoothly through zero, and write a point "
                             "as a product, such as delta(x)*delta(y)"
                           : "the gradients of the deltas' arguments vanish, are parallel, jump or "
                             "are not finite; use smooth surfaces that cross at an angle");
}

static bool is_empty(const walk *self, const shtc_interval box[3]) {
    const shtc_support *support = &self->support;
    for (int i = 0; i < support->across_count; i++) {
        const shtc_interval bounds = support->bounds[support->argument[i]];
        if (bounds.low > 0 || bounds.high < 0)
            return true;
    }
    return support->bounds[self->chart->prevails].high == 0 || shtc_support_is_idle(support, box);
}

/* Newton's method contracts where the slope varies by less than a factor of two. */
static bool is_regular(const walk *self) {
    const shtc_interval slope = self->support.bounds[self->chart->determinant];
    return slope.high - slope.low < 0.75 * fmin(fabs(slope.low), fabs(slope.high));
}

static shtc_status keep(const walk *self, branch *here, shtc_bracket bracket) {
    shtc_crossings *list = &here->panel.crossings;
    if (list->count == MOST_BRACKETS)
        return refuse_singular(self, bracket.box);
    if ((list->count & (list->count - 1)) == 0) {
        shtc_bracket *grown =
            realloc(list->brackets, (2 * (size_t)list->count + 1) * sizeof *grown);
        if (!grown)
            return shtc_fail_memory(self->error);
        list->brackets = grown;
    }
    for (int axis = 0; axis < 3; axis++) {
        bracket.at[axis] = (bracket.box[axis].low + bracket.box[axis].high) / 2;
        bracket.seen[axis] = (shtc_interval){INFINITY, -INFINITY};
    }
    list->brackets[list->count++] = bracket;
    return SHTC_OK;
}

/* Halves a box across the support until it is about as large as the panel. */
static shtc_status narrow(const walk *self, branch *here, shtc_bracket bracket) {
    const shtc_support *support = &self->support;
    shtc_support_enclose(support, bracket.box);
    if (is_empty(self, bracket.box))
        return SHTC_OK;
    int longest = 0;
    double size = 0;
    for (int k = 0; k < support->across_count; k++) {
        const int axis = self->chart->across[k];
        const double cells =
            (bracket.box[axis].high - bracket.box[axis].low) / support->spacing[axis];
        longest = cells > size ? axis : longest;
        size = fmax(size, cells);
    }
    const shtc_interval side = bracket.box[longest];
    const double middle = (side.low + side.high) / 2;
    if (size <= (is_regular(self) ? 8 : 1) * here->size || middle == side.low ||
        middle == side.high) {
        here->unclear = is_regular(self) ? here->unclear : here->panel.crossings.count;
        here->is_unclear = here->is_unclear || !is_regular(self);
        return keep(self, here, bracket);
    }
    bracket.box[longest].high = middle;
    SHTC_TRY(narrow(self, here, bracket));
    bracket.box[longest] = (shtc_interval){middle, side.high};
    return narrow(self, here, bracket);
}

static void hand_over(void *context, const shtc_bracket *crossing, double weight) {
    walk *self = context;
    const double *at = crossing->at;
    if (self->sink.take) {
        self->sink.take(self->sink.context, at, weight);
        return;
    }
    shtc_support_enclose(&self->support, crossing->seen);
    self->acts = self->acts || !shtc_support_is_idle(&self->support, crossing->seen);
}

static bool is_wanted(const walk *self, const branch *here) {
    const shtc_crossings *list = &here->panel.crossings;
    for (int b = 0; b < list->count; b++)
        if (self->sink.take ? self->sink.wants(self->sink.context, list->brackets[b].box)
                            : here->is_unclear || !self->acts)
            return true;
    return false;
}

static shtc_status visit(walk *self, branch here, const shtc_crossings *inherited);

static shtc_status divide(walk *self, const branch *here, int refinements) {
    for (int part = 0; part < 1 << self->support.along_count; part++) {
        branch child = {.size = here->size / 2, .refinements = refinements};
        bool is_inside = true;
        for (int k = 0; k < self->support.along_count; k++) {
            const int axis = self->chart->along[k];
            child.corner[axis] = here->corner[axis] + (part >> k & 1) * child.size;
            is_inside = is_inside && child.corner[axis] < self->support.domain->cells[axis];
        }
        if (is_inside)
            SHTC_TRY(visit(self, child, &here->panel.crossings));
    }
    return SHTC_OK;
}

static shtc_status settle(walk *self, branch *here) {
    const shtc_interval *box = here->panel.crossings.brackets[here->unclear].box;
    self->panels_in_cell = here->size >= 1 ? 0 : self->panels_in_cell + 1;
    const bool is_intricate = self->panels_in_cell > MOST_PANELS_A_CELL;
    if (here->is_unclear && (here->size <= SMALLEST || is_intricate))
        return refuse_singular(self, box);
    if (is_intricate)
        return refuse_near(self, box,
                           "the support of delta() or its cuts have too much detail within "
                           "one cell; simplify them, or use more cells");
    if (here->is_unclear || here->size > 1)
        return divide(self, here, here->refinements);
    const bool is_accurate =
        shtc_panel_inspect(&here->panel) &&
        shtc_panel_error(&here->panel, self->trial_rules) <= ldexp(TOLERANCE, here->refinements);
    if (!is_accurate && here->refinements < MOST_REFINEMENTS)
        return divide(self, here, here->refinements + 1);
    shtc_panel_integrate(&here->panel, &self->rule, hand_over, self);
    return SHTC_OK;
}

static shtc_status visit(walk *self, branch here, const shtc_crossings *inherited) {
    const shtc_support *support = &self->support;
    const shtc_domain *domain = support->domain;
    here.panel.crossings = (shtc_crossings){.support = support, .chart = self->chart};
    shtc_status status = SHTC_OK;
    for (int b = 0; status == SHTC_OK && b < inherited->count; b++) {
        shtc_bracket bracket = inherited->brackets[b];
        for (int k = 0; k < support->along_count; k++) {
            const int axis = self->chart->along[k];
            const double end = fmin(here.corner[axis] + here.size, domain->cells[axis]);
            bracket.box[axis] = here.panel.side[axis] =
                (shtc_interval){domain->lower[axis] + here.corner[axis] * support->spacing[axis],
                                domain->lower[axis] + end * support->spacing[axis]};
        }
        status = narrow(self, &here, bracket);
    }
    if (status == SHTC_OK && is_wanted(self, &here))
        status = settle(self, &here);
    free(here.panel.crossings.brackets);
    return status;
}

/* The first box is a little larger than the domain, so that rounding loses nothing on its ends. */
static shtc_status walk_charts(walk *self) {
    const shtc_domain *domain = self->support.domain;
    shtc_bracket whole = {0};
    branch root = {.size = 1};
    for (int axis = 0; axis < domain->dimension; axis++) {
        whole.box[axis] = (shtc_interval){domain->lower[axis] - self->support.grain / 4,
                                          domain->upper[axis] + self->support.grain / 4};
        while (root.size < domain->cells[axis])
            root.size *= 2;
    }
    for (int c = 0; c < self->support.chart_count; c++) {
        self->chart = &self->support.charts[c];
        SHTC_TRY(visit(self, root, &(shtc_crossings){.brackets = &whole, .count = 1}));
    }
    return SHTC_OK;
}

static shtc_status run(walk *self, const shtc_domain *domain, const shtc_formula_delta *delta,
                       int points) {
    self->rule = shtc_gauss_rule_of(points);
    self->trial_rules[0] = shtc_gauss_rule_of(3);
    self->trial_rules[1] = shtc_gauss_rule_of(4);
    shtc_status status = shtc_support_create(domain, delta, &self->support, self->error);
    if (status == SHTC_OK)
        status = walk_charts(self);
    shtc_support_destroy(&self->support);
    return status;
}

shtc_status shtc_delta_integrate(const shtc_domain *domain, const shtc_formula_delta *delta,
                                 int points, shtc_point_sink sink, shtc_error *error) {
    return run(&(walk){.sink = sink, .error = error}, domain, delta, points);
}

shtc_status shtc_delta_check(const shtc_domain *domain, const shtc_formula_delta *delta, bool *acts,
                             shtc_error *error) {
    walk self = {.error = error};
    SHTC_TRY(run(&self, domain, delta, 2));
    *acts = self.acts;
    shtc_formula_delta bare = *delta;
    bare.factor = NULL;
    if (self.acts || run(&self, domain, &bare, 2) != SHTC_OK || self.acts)
        return SHTC_OK;
    return shtc_fail(error, SHTC_BAD_INPUT,
                     "a delta() lies outside the domain: %s; check its position and units",
                     delta->count == 1 ? "its argument does not pass through zero there"
                                       : "the arguments of a product are nowhere zero together");
}
