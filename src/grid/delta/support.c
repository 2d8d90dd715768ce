#include "grid/delta/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The grid's coordinates keep their inputs, and the others are zero. */
static shtc_node restrict_to_grid(shtc_graph *graph, shtc_input input, void *context) {
    const shtc_support *self = context;
    const bool is_absent =
        input.depends & SHTC_ON_POSITION && input.index >= self->domain->dimension;
    return is_absent ? SHTC_ZERO : shtc_graph_input(graph, input);
}

static shtc_node adopt(shtc_support *self, const shtc_formula *formula) {
    shtc_node root = SHTC_ONE;
    if (formula) {
        const shtc_graph *graph = shtc_formula_graph(formula, &root);
        shtc_graph_copy(&self->graph, graph, 1, &root, restrict_to_grid, self, &root);
    }
    return root;
}

static void differentiate(shtc_support *self) {
    shtc_graph *graph = &self->graph;
    for (int axis = 0; axis < self->domain->dimension; axis++) {
        const shtc_node coordinate =
            shtc_graph_input(graph, (shtc_input){.index = axis, .depends = SHTC_ON_POSITION});
        shtc_node slopes[3];
        shtc_graph_differentiate(graph, coordinate, self->across_count, self->argument, slopes);
        for (int i = 0; i < self->across_count; i++)
            self->slope[i][axis] = shtc_graph_scale(graph, self->spacing[axis], slopes[i]);
    }
}

/* Of the slopes of the arguments from `first` on, along a set of as many axes. */
static shtc_node determinant(shtc_support *self, int first, unsigned axes) {
    shtc_node sum = axes ? SHTC_ZERO : SHTC_ONE;
    for (int axis = 2; first < 3 && axis >= 0; axis--)
        if (axes >> axis & 1U) {
            const shtc_node minor = determinant(self, first + 1, axes & ~(1U << axis));
            sum = shtc_graph_subtract(
                &self->graph, shtc_graph_multiply(&self->graph, self->slope[first][axis], minor),
                sum);
        }
    return sum;
}

/* The handicaps keep round-off from choosing the chart of a diagonal plane. */
static void lay_out_charts(shtc_support *self) {
    static const double handicap[3] = {1, 0.9871, 0.9713};
    shtc_graph *graph = &self->graph;
    shtc_node size[3] = {SHTC_ZERO};
    for (unsigned axes = 1; axes < 1U << self->domain->dimension; axes++) {
        if (__builtin_popcount(axes) != self->across_count)
            continue;
        shtc_chart *chart = &self->charts[self->chart_count];
        for (int axis = 0, across = 0, along = 0; axis < self->domain->dimension; axis++)
            *(axes >> axis & 1U ? &chart->across[across++] : &chart->along[along++]) = axis;
        chart->determinant = determinant(self, 0, axes);
        chart->beats[0] = chart->beats[1] = SHTC_ONE;
        size[self->chart_count] =
            shtc_graph_scale(graph, handicap[self->chart_count],
                             shtc_graph_call(graph, SHTC_OP_ABS, chart->determinant));
        self->chart_count++;
    }
    for (int a = 0; a < self->chart_count; a++) {
        shtc_node *beats = self->charts[a].beats;
        for (int b = 0; b < self->chart_count; b++)
            if (a != b)
                beats[b - (b > a)] = shtc_graph_apply(
                    graph, a > b ? SHTC_OP_LESS : SHTC_OP_LESS_EQUAL, size[b], size[a], SHTC_ZERO);
        self->charts[a].prevails = shtc_graph_multiply(graph, beats[0], beats[1]);
    }
}

static shtc_node switch_of(shtc_graph *graph, shtc_node node) {
    const shtc_graph_entry entry = graph->nodes[node];
    const shtc_node a = entry.operand[0], b = entry.operand[1];
    switch (entry.op) {
    case SHTC_OP_ABS: /* whose b is zero */
    case SHTC_OP_MIN:
    case SHTC_OP_MAX:
        return shtc_graph_apply(graph, SHTC_OP_LESS, a, b, SHTC_ZERO);
    case SHTC_OP_MOD:
        return shtc_graph_call(graph, SHTC_OP_FLOOR, shtc_graph_divide(graph, a, b));
    case SHTC_OP_SELECT: /* whose condition has switches of its own */
        return SHTC_ZERO;
    default:
        return shtc_operations[entry.op].has_kink ? node : SHTC_ZERO;
    }
}

static void list_switches(shtc_support *self) {
    shtc_graph *graph = &self->graph;
    int *in_factor = shtc_graph_reach(graph, 1, &self->factor);
    self->switches = calloc((size_t)self->factor + 1, sizeof *self->switches);
    graph->out_of_memory |= !in_factor || !self->switches;
    for (shtc_node node = 0; in_factor && self->switches && node <= self->factor; node++) {
        const shtc_node own = in_factor[node] ? switch_of(graph, node) : SHTC_ZERO;
        if (graph->nodes[own].depends == SHTC_ON_POSITION)
            self->switches[self->switch_count++] = own;
    }
    free(in_factor);
}

/* Leaves out the nodes before `first`. */
static shtc_recipe recipe_for(shtc_graph *graph, shtc_node first, int count,
                              const shtc_node *roots) {
    shtc_recipe recipe = {shtc_graph_reach(graph, count, roots), 0};
    graph->out_of_memory |= !recipe.nodes;
    for (shtc_node node = first; recipe.nodes && node < graph->count; node++)
        if (recipe.nodes[node] && graph->nodes[node].depends)
            recipe.nodes[recipe.count++] = node;
    return recipe;
}

static void write_recipes(shtc_support *self, shtc_node first_of_charts) {
    shtc_node roots[12];
    memcpy(roots, self->slope, sizeof self->slope);
    memcpy(roots + 9, self->argument, sizeof self->argument);
    self->for_slopes = recipe_for(&self->graph, 0, 12, roots);
    for (int c = 0; c < self->chart_count; c++)
        roots[c] = self->charts[c].prevails;
    self->for_charts = recipe_for(&self->graph, first_of_charts, self->chart_count, roots);
    self->for_factor = recipe_for(&self->graph, 0, 1, &self->factor);
    self->for_switches = recipe_for(&self->graph, 0, self->switch_count, self->switches);
}

static shtc_status check_arguments(const shtc_support *self, const shtc_formula_delta *delta,
                                   shtc_error *error) {
    const int dimension = self->domain->dimension;
    for (int i = 0; i < self->across_count; i++)
        if (shtc_formula_may_jump(delta->arguments[i]))
            return shtc_fail(error, SHTC_BAD_INPUT,
                             "the argument of delta() holds a condition or a rounding, so it may "
                             "jump; put conditions into a factor, as in delta(x)*(y > 0), and "
                             "write a row of deltas as k*delta(sin(k*x))");
    for (int i = 0; i < self->across_count; i++)
        if (!shtc_graph_depends(&self->graph, self->argument[i], SHTC_ON_POSITION))
            return shtc_fail(error, SHTC_BAD_INPUT,
                             "a delta() lies along an axis that this %dD grid lacks; leave it out, "
                             "since nothing varies along %s",
                             dimension, dimension == 1 ? "y or z" : "z");
    if (self->across_count > dimension)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "a product has %d deltas, but on this %dD grid %s a point",
                         self->across_count, dimension,
                         dimension == 1 ? "one already makes" : "two already make");
    return SHTC_OK;
}

shtc_status shtc_support_create(const shtc_domain *domain, const shtc_formula_delta *delta,
                                shtc_support *self, shtc_error *error) {
    *self = (shtc_support){.domain = domain,
                           .across_count = delta->count,
                           .along_count = domain->dimension - delta->count};
    for (int axis = 0; axis < 3; axis++) {
        self->spacing[axis] = shtc_domain_spacing(domain, axis);
        self->grain =
            fmax(self->grain, 1e-13 * fmax(fabs(domain->lower[axis]), fabs(domain->upper[axis])));
    }
    SHTC_TRY(shtc_graph_create(&self->graph, error));
    for (int i = 0; i < delta->count; i++)
        self->argument[i] = adopt(self, delta->arguments[i]);
    SHTC_TRY(shtc_graph_check(&self->graph, error));
    SHTC_TRY(check_arguments(self, delta, error));
    differentiate(self);
    const shtc_node first_of_charts = self->graph.count;
    lay_out_charts(self);
    self->factor = adopt(self, delta->factor);
    list_switches(self);
    write_recipes(self, first_of_charts);
    self->values = calloc((size_t)self->graph.count, sizeof *self->values);
    self->bounds = calloc((size_t)self->graph.count, sizeof *self->bounds);
    if (!self->values || !self->bounds)
        return shtc_fail_memory(error);
    for (shtc_node node = 0; node < self->graph.count; node++)
        self->values[node] = self->graph.nodes[node].value;
    return shtc_graph_check(&self->graph, error);
}

void shtc_support_destroy(shtc_support *self) {
    shtc_graph_destroy(&self->graph);
    free(self->switches);
    free(self->for_slopes.nodes);
    free(self->for_charts.nodes);
    free(self->for_switches.nodes);
    free(self->for_factor.nodes);
    free(self->values);
    free(self->bounds);
}
