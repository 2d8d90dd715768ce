/* Each rule below gives no terms where it does not apply, or where they would be too many. */
#include "formula/separate.h"

#include <stdlib.h>
#include <string.h>

static const shtc_separation none = {0};

static shtc_separation single(shtc_node shape, shtc_node signal, shtc_node rest) {
    return (shtc_separation){1, {{shape, signal, rest}}};
}

static int kind_of(const shtc_graph *graph, shtc_node node) {
    if (!shtc_graph_depends(graph, node, SHTC_ON_SCALAR))
        return SHTC_SHAPE;
    return shtc_graph_depends(graph, node, SHTC_ON_POSITION) ? SHTC_REST : SHTC_SIGNAL;
}

static shtc_separation whole(const shtc_graph *graph, shtc_node node) {
    shtc_separation result = single(SHTC_ONE, SHTC_ONE, SHTC_ONE);
    result.term[0][kind_of(graph, node)] = node;
    return result;
}

/* Terms that differ only in shape, or only in signal, become one. */
static bool add_term(shtc_graph *graph, shtc_separation *sum, const shtc_node *term) {
    if (term[SHTC_SHAPE] == SHTC_ZERO || term[SHTC_SIGNAL] == SHTC_ZERO)
        return true;
    for (int i = 0; i < sum->count; i++)
        for (int k = SHTC_SHAPE; k <= SHTC_SIGNAL; k++) {
            shtc_node *old = sum->term[i];
            const int other = SHTC_SHAPE + SHTC_SIGNAL - k;
            if (old[other] == term[other] && old[SHTC_REST] == term[SHTC_REST]) {
                old[k] = shtc_graph_add(graph, old[k], term[k]);
                return true;
            }
        }
    if (sum->count == SHTC_MAX_TERMS)
        return false;
    memcpy(sum->term[sum->count++], term, sizeof sum->term[0]);
    return true;
}

static shtc_separation add(shtc_graph *graph, shtc_separation a, shtc_separation b) {
    shtc_separation sum = none;
    for (int i = 0; i < a.count + b.count; i++)
        if (!add_term(graph, &sum, i < a.count ? a.term[i] : b.term[i - a.count]))
            return none;
    return sum;
}

/* Multiplies or divides every term by the single term of `by`. */
static shtc_separation scale(shtc_graph *graph, shtc_op op, shtc_separation sum,
                             shtc_separation by) {
    for (int i = 0; i < sum.count; i++)
        for (int k = 0; k < SHTC_FACTOR_COUNT; k++)
            sum.term[i][k] = shtc_graph_apply(graph, op, sum.term[i][k], by.term[0][k], SHTC_ZERO);
    return sum;
}

/* One branch of if(condition, ...). The rest is guarded too: it may be NaN in the other branch. */
static shtc_separation guard(shtc_graph *graph, shtc_node condition, bool holds,
                             shtc_separation branch) {
    for (int i = 0; i < branch.count; i++)
        for (int k = 0; k < SHTC_FACTOR_COUNT; k++) {
            shtc_node *factor = &branch.term[i][k];
            if (k == kind_of(graph, condition) || (k == SHTC_REST && *factor != SHTC_ONE))
                *factor =
                    shtc_graph_apply(graph, SHTC_OP_SELECT, condition, holds ? *factor : SHTC_ZERO,
                                     holds ? SHTC_ZERO : *factor);
        }
    return branch;
}

/* exp, sin or cos of a(x) + b(t), by the addition theorems. */
static shtc_separation expand(shtc_graph *graph, shtc_op op, shtc_separation argument) {
    shtc_node part[2] = {SHTC_ZERO, SHTC_ZERO};
    for (int i = 0; i < argument.count; i++) {
        const shtc_node *term = argument.term[i];
        const shtc_node product = shtc_graph_multiply(graph, term[SHTC_SHAPE], term[SHTC_SIGNAL]);
        const int kind = kind_of(graph, product);
        if (kind == SHTC_REST || term[SHTC_REST] != SHTC_ONE)
            return none;
        part[kind] = shtc_graph_add(graph, part[kind], product);
    }
    const shtc_node a = part[SHTC_SHAPE], b = part[SHTC_SIGNAL];
    const shtc_node own = shtc_graph_call(graph, op, a);
    if (op == SHTC_OP_EXP)
        return single(own, shtc_graph_call(graph, op, b), SHTC_ONE);
    const shtc_node slope =
        op == SHTC_OP_SIN ? shtc_graph_call(graph, SHTC_OP_COS, a)
                          : shtc_graph_scale(graph, -1, shtc_graph_call(graph, SHTC_OP_SIN, a));
    const shtc_node cosine = shtc_graph_call(graph, SHTC_OP_COS, b);
    const shtc_node sine = shtc_graph_call(graph, SHTC_OP_SIN, b);
    return (shtc_separation){2, {{own, cosine, SHTC_ONE}, {slope, sine, SHTC_ONE}}};
}

/* Two sums are never multiplied out, since their terms could cancel badly. */
static shtc_separation separate(shtc_graph *graph, shtc_graph_entry entry,
                                const shtc_separation *known) {
    const shtc_node *operand = entry.operand;
    const shtc_separation a = known[operand[0]], b = known[operand[1]];
    switch (entry.op) {
    case SHTC_OP_ADD:
        return add(graph, a, b);
    case SHTC_OP_SUBTRACT:
        return add(graph, a,
                   scale(graph, SHTC_OP_MULTIPLY, b, whole(graph, shtc_graph_number(graph, -1))));
    case SHTC_OP_MULTIPLY:
        if (b.count == 1)
            return scale(graph, entry.op, a, b);
        return a.count == 1 ? scale(graph, entry.op, b, a) : none;
    case SHTC_OP_DIVIDE:
        return scale(graph, entry.op, a, b.count == 1 ? b : whole(graph, operand[1]));
    case SHTC_OP_SELECT: {
        if (kind_of(graph, operand[0]) == SHTC_REST)
            return none;
        const shtc_separation taken = guard(graph, operand[0], true, b);
        return add(graph, taken, guard(graph, operand[0], false, known[operand[2]]));
    }
    case SHTC_OP_EXP:
    case SHTC_OP_SIN:
    case SHTC_OP_COS:
        return expand(graph, entry.op, a);
    default:
        return none;
    }
}

shtc_separation shtc_graph_separate(shtc_graph *graph, shtc_node root) {
    shtc_separation *known = calloc((size_t)root + 1, sizeof *known);
    graph->out_of_memory |= !known;
    if (!known)
        return whole(graph, root);
    for (shtc_node node = 0; node <= root; node++) {
        if (kind_of(graph, node) == SHTC_REST)
            known[node] = separate(graph, graph->nodes[node], known);
        if (!known[node].count)
            known[node] = whole(graph, node);
    }
    const shtc_separation result = known[root];
    free(known);
    return graph->too_large ? whole(graph, root) : result;
}
