/* Differences come before means: a large background then cancels exactly, and cannot feed round-off
 * into the involutions. */
#include "sweep/difference.h"

#include <math.h>

typedef struct {
    shtc_sweep *sweep;
    shtc_graph *graph;
    const shtc_stencil *stencil;
} builder;

/* sum_l weights[l] (f[l + 1] op f[-l - gap]). At order 2 the caller has the one weight. */
static shtc_node pairs(const builder *b, shtc_node f, int axis, shtc_op op, const double *weights) {
    const int gap = b->stencil->staggered || b->stencil->is_yee ? 0 : 1;
    shtc_node sum = SHTC_ZERO;
    for (int l = 0; l < b->stencil->reach; l++) {
        const shtc_node pair =
            shtc_graph_apply(b->graph, op, shtc_sweep_shift(b->sweep, f, axis, l + 1),
                             shtc_sweep_shift(b->sweep, f, axis, -l - gap), SHTC_ZERO);
        sum = shtc_graph_add(
            b->graph, sum,
            shtc_graph_scale(b->graph, b->stencil->reach > 1 ? weights[l] : 1, pair));
    }
    return sum;
}

static shtc_node difference(const builder *b, shtc_node f, int axis) {
    return pairs(b, f, axis, SHTC_OP_SUBTRACT, b->stencil->difference);
}

static shtc_node mean(const builder *b, shtc_node f, int axis) {
    return axis < b->stencil->dimension ? pairs(b, f, axis, SHTC_OP_ADD, b->stencil->interpolation)
                                        : f;
}

static shtc_node jump(const builder *b, shtc_node f, int axis) {
    return shtc_graph_subtract(b->graph, shtc_sweep_shift(b->sweep, f, axis, 1), f);
}

/* The staggered difference again, since f[l + 1] - f[-l] is the sum of the jumps between them. */
static shtc_node sum_of_jumps(const builder *b, shtc_node jumps, int axis) {
    shtc_node sum = shtc_graph_scale(b->graph, b->stencil->jump[0], jumps);
    for (int l = 1; l < b->stencil->reach; l++) {
        const shtc_node pair = shtc_graph_add(b->graph, shtc_sweep_shift(b->sweep, jumps, axis, l),
                                              shtc_sweep_shift(b->sweep, jumps, axis, -l));
        sum = shtc_graph_add(b->graph, sum, shtc_graph_scale(b->graph, b->stencil->jump[l], pair));
    }
    return sum;
}

/* Staggered, above order 2: a term's factors along z and y. That along x is left to the caller. */
static shtc_node across_x(const builder *b, shtc_node f, int axis) {
    if (b->stencil->dimension == 2)
        return axis == 0 ? mean(b, jump(b, f, 0), 1) : difference(b, f, 1);
    const shtc_node plane = shtc_sweep_share(
        b->sweep, axis == 2 ? difference(b, f, 2) : mean(b, jump(b, f, axis), 2), 2);
    return axis == 1 ? sum_of_jumps(b, plane, 1) : mean(b, plane, 1);
}

/* Any other stencil has few enough points to be written out. */
static shtc_node whole_term(const builder *b, shtc_node f, int axis) {
    const shtc_stencil *stencil = b->stencil;
    const shtc_graph_entry entry = b->graph->nodes[f];
    const bool is_scaled = entry.op == SHTC_OP_MULTIPLY &&
                           !shtc_graph_depends(b->graph, entry.operand[0], SHTC_ON_POINT);
    shtc_node term = is_scaled ? shtc_graph_multiply(b->graph, entry.operand[0],
                                                     difference(b, entry.operand[1], axis))
                               : difference(b, f, axis);
    double weight = stencil->reach > 1 ? 1 : stencil->difference[0];
    for (int other = 0; stencil->staggered && other < stencil->dimension; other++)
        if (other != axis) {
            term = mean(b, term, other);
            weight *= stencil->interpolation[0];
        }
    return shtc_graph_scale(b->graph, weight, term);
}

static shtc_node factor_of(const builder *b, const shtc_term *term) {
    const shtc_node coefficient = fabs(term->coefficient) == 1
                                      ? shtc_graph_number(b->graph, term->coefficient)
                                      : shtc_sweep_scalar(b->sweep, &term->coefficient);
    return shtc_graph_multiply(
        b->graph, coefficient,
        shtc_sweep_scalar(b->sweep, &b->stencil->inverse_spacing[term->axis]));
}

shtc_node shtc_sweep_differentiate(shtc_sweep *sweep, const shtc_stencil *stencil,
                                   const shtc_operator *terms, int row, unsigned axes,
                                   const shtc_node *inputs, shtc_offset offset) {
    const builder b = {sweep, shtc_sweep_graph(sweep), stencil};
    const bool is_factored = stencil->staggered && stencil->reach > 1 && stencil->dimension > 1;
    shtc_node sums[2] = {SHTC_ZERO, SHTC_ZERO}; /* if factored, d/dx and the rest */
    for (const shtc_term *term = terms->terms; term < terms->terms + terms->term_count; term++) {
        shtc_node f = inputs[term->column];
        if (term->row != row || term->axis >= stencil->dimension || !(axes >> term->axis & 1U) ||
            f == SHTC_ZERO)
            continue;
        /* The result at i lies between f[i] and f[i + 1], and vertex i below cell i. */
        for (int axis = 0; axis < stencil->dimension; axis++)
            if (offset >> axis & 1U && (stencil->staggered || axis == term->axis))
                f = shtc_sweep_shift(sweep, f, axis, -1);
        shtc_node *sum = &sums[is_factored && term->axis > 0];
        const shtc_node part = (is_factored ? across_x : whole_term)(&b, f, term->axis);
        *sum =
            shtc_graph_add(b.graph, *sum, shtc_graph_multiply(b.graph, factor_of(&b, term), part));
    }
    if (is_factored)
        sums[0] = shtc_graph_add(b.graph, sum_of_jumps(&b, shtc_sweep_share(sweep, sums[0], 1), 0),
                                 mean(&b, shtc_sweep_share(sweep, sums[1], 1), 0));
    return shtc_sweep_owned(sweep, stencil->staggered && offset ? SHTC_VERTICES : SHTC_CELLS,
                            sums[0]);
}

shtc_node shtc_sweep_interpolate(shtc_sweep *sweep, const shtc_stencil *stencil, shtc_node value,
                                 shtc_offset from, shtc_offset to) {
    const builder b = {sweep, shtc_sweep_graph(sweep), stencil};
    for (int axis = 0; axis < stencil->dimension; axis++) {
        if (!((from ^ to) >> axis & 1U))
            continue;
        value = mean(&b, to >> axis & 1U ? shtc_sweep_shift(sweep, value, axis, -1) : value, axis);
        value =
            shtc_graph_scale(b.graph, stencil->reach > 1 ? 1 : stencil->interpolation[0], value);
    }
    return value;
}
