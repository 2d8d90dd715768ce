/* Simplification. A product that depends on the state is kept as coefficient * rest, with all that
 * is the same at every point in the coefficient, where kernels compute it once. */
#include <math.h>
#include <stdlib.h>

#include "formula/graph.h"

enum { LARGEST_EXPANDED_POWER = 64 };

typedef struct {
    shtc_node coefficient, rest;
} product;

static bool is_uniform(const shtc_graph *graph, shtc_node node) {
    return !shtc_graph_depends(graph, node, SHTC_ON_POINT);
}

static bool involve_state(const shtc_graph *graph, shtc_node a, shtc_node b) {
    return shtc_graph_depends(graph, a, SHTC_ON_STATE) ||
           shtc_graph_depends(graph, b, SHTC_ON_STATE);
}

static product factorise(const shtc_graph *graph, shtc_node node) {
    const shtc_graph_entry *entry = &graph->nodes[node];
    if (is_uniform(graph, node))
        return (product){node, SHTC_ONE};
    if (entry->op == SHTC_OP_MULTIPLY && is_uniform(graph, entry->operand[0]))
        return (product){entry->operand[0], entry->operand[1]};
    return (product){SHTC_ONE, node};
}

/* a + b and b + a become one node, with a uniform operand first. */
static shtc_node commute(shtc_graph *graph, shtc_op op, shtc_node a, shtc_node b) {
    const bool swap = is_uniform(graph, a) == is_uniform(graph, b) ? b < a : is_uniform(graph, b);
    return shtc_graph_insert(graph, op, swap ? b : a, swap ? a : b, SHTC_ZERO);
}

static shtc_node times(shtc_graph *graph, shtc_node a, shtc_node b) {
    if (a == SHTC_ZERO || b == SHTC_ZERO)
        return SHTC_ZERO;
    if (a == SHTC_ONE || b == SHTC_ONE)
        return a == SHTC_ONE ? b : a;
    return commute(graph, SHTC_OP_MULTIPLY, a, b);
}

static shtc_node over(shtc_graph *graph, shtc_node a, shtc_node b) {
    return b == SHTC_ONE ? a : shtc_graph_insert(graph, SHTC_OP_DIVIDE, a, b, SHTC_ZERO);
}

static shtc_node multiply(shtc_graph *graph, shtc_node a, shtc_node b) {
    if (!involve_state(graph, a, b))
        return times(graph, a, b);
    const product p = factorise(graph, a), q = factorise(graph, b);
    const shtc_node coefficient = times(graph, p.coefficient, q.coefficient);
    return times(graph, coefficient, times(graph, p.rest, q.rest));
}

/* As a product with reciprocals, so that all quotients by one denominator share a division. */
static shtc_node divide(shtc_graph *graph, shtc_node a, shtc_node b) {
    if (a == SHTC_ZERO)
        return SHTC_ZERO;
    if (!involve_state(graph, a, b))
        return over(graph, a, b);
    const product q = factorise(graph, b);
    const shtc_node scaled = multiply(graph, a, over(graph, SHTC_ONE, q.coefficient));
    const shtc_graph_entry rest = graph->nodes[q.rest];
    const bool is_reciprocal = rest.op == SHTC_OP_DIVIDE && rest.operand[0] == SHTC_ONE;
    return multiply(graph, scaled, is_reciprocal ? rest.operand[1] : over(graph, SHTC_ONE, q.rest));
}

static shtc_node add_or_subtract(shtc_graph *graph, shtc_op op, shtc_node a, shtc_node b) {
    if (b == SHTC_ZERO)
        return a;
    if (a == SHTC_ZERO)
        return op == SHTC_OP_ADD ? b : multiply(graph, shtc_graph_number(graph, -1), b);
    const product p = factorise(graph, a), q = factorise(graph, b);
    if (involve_state(graph, a, b) && p.rest == q.rest)
        return times(graph, shtc_graph_insert(graph, op, p.coefficient, q.coefficient, SHTC_ZERO),
                     p.rest);
    return op == SHTC_OP_ADD ? commute(graph, op, a, b)
                             : shtc_graph_insert(graph, op, a, b, SHTC_ZERO);
}

static shtc_node power(shtc_graph *graph, shtc_node base, shtc_node exponent) {
    const double n = graph->nodes[exponent].depends ? NAN : graph->nodes[exponent].value;
    if (n == 0.5)
        return shtc_graph_insert(graph, SHTC_OP_SQRT, base, SHTC_ZERO, SHTC_ZERO);
    if (n != floor(n) || fabs(n) > LARGEST_EXPANDED_POWER)
        return shtc_graph_insert(graph, SHTC_OP_POW, base, exponent, SHTC_ZERO);
    shtc_node result = SHTC_ONE;
    for (int bits = abs((int)n); bits; bits /= 2) {
        if (bits % 2)
            result = multiply(graph, result, base);
        if (bits > 1)
            base = multiply(graph, base, base);
    }
    return n < 0 ? divide(graph, SHTC_ONE, result) : result;
}

shtc_node shtc_graph_apply(shtc_graph *graph, shtc_op op, shtc_node a, shtc_node b, shtc_node c) {
    if (!(graph->nodes[a].depends | graph->nodes[b].depends | graph->nodes[c].depends))
        return shtc_graph_insert(graph, op, a, b, c);
    switch (op) {
    case SHTC_OP_ADD:
    case SHTC_OP_SUBTRACT:
        return add_or_subtract(graph, op, a, b);
    case SHTC_OP_MULTIPLY:
        return multiply(graph, a, b);
    case SHTC_OP_DIVIDE:
        return divide(graph, a, b);
    case SHTC_OP_POW:
        return power(graph, a, b);
    case SHTC_OP_MIN:
    case SHTC_OP_MAX:
        return a == b ? a : commute(graph, op, a, b);
    case SHTC_OP_SELECT:
        if (b == c || !graph->nodes[a].depends)
            return a == SHTC_ZERO ? c : b;
        return shtc_graph_insert(graph, op, a, b, c);
    default:
        return shtc_graph_insert(graph, op, a, b, c);
    }
}

shtc_node shtc_graph_call(shtc_graph *graph, shtc_op op, shtc_node a) {
    return shtc_graph_apply(graph, op, a, SHTC_ZERO, SHTC_ZERO);
}

shtc_node shtc_graph_add(shtc_graph *graph, shtc_node a, shtc_node b) {
    return shtc_graph_apply(graph, SHTC_OP_ADD, a, b, SHTC_ZERO);
}

shtc_node shtc_graph_subtract(shtc_graph *graph, shtc_node a, shtc_node b) {
    return shtc_graph_apply(graph, SHTC_OP_SUBTRACT, a, b, SHTC_ZERO);
}

shtc_node shtc_graph_multiply(shtc_graph *graph, shtc_node a, shtc_node b) {
    return shtc_graph_apply(graph, SHTC_OP_MULTIPLY, a, b, SHTC_ZERO);
}

shtc_node shtc_graph_divide(shtc_graph *graph, shtc_node a, shtc_node b) {
    return shtc_graph_apply(graph, SHTC_OP_DIVIDE, a, b, SHTC_ZERO);
}

shtc_node shtc_graph_scale(shtc_graph *graph, double factor, shtc_node a) {
    return shtc_graph_multiply(graph, shtc_graph_number(graph, factor), a);
}

shtc_node shtc_graph_dot(shtc_graph *graph, int count, const shtc_node *a, const shtc_node *b) {
    shtc_node sum = SHTC_ZERO;
    for (int i = 0; i < count; i++)
        sum = shtc_graph_add(graph, sum, shtc_graph_multiply(graph, a[i], b[i]));
    return sum;
}
